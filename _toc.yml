format: jb-book
root: book/welcome
parts:
  - caption: When only spawners are seen
    chapters:
      - file: book/03-gulland
      - file: book/04-cpue
  - caption: Back matter
    chapters:
      - file: book/ledger
      - file: book/bibliography
      - file: docs/contributing
      - file: docs/speed
