"""``make record``: recompute the recorded results of all topics, or of those named."""

import sys

from capelin_lib._findings import TOPICS, record

if __name__ == "__main__":
    for topic in sys.argv[1:] or TOPICS:
        record(topic)
