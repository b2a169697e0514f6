"""What must hold of every question. The other files here work each one out independently."""

import re

import numpy as np
import pytest

from capelin_course import Choice, Numeric, _bank, question
from capelin_course._exports.text import html
from capelin_lib.errors import InputError
from tests.book.reading import BOOK

QUESTIONS = _bank.questions()


def is_numeric(one):
    return isinstance(one.variants(1, 1)[0], Numeric)


@pytest.mark.parametrize("chapter", [chapter.number for chapter in BOOK.chapters])
def test_a_chapter_has_four_questions_and_half_need_a_calculation(chapter):
    own = [one for one in QUESTIONS if one.chapter == chapter]
    assert len(own) >= 4
    assert sum(map(is_numeric, own)) >= len(own) / 2


@pytest.mark.parametrize("one", QUESTIONS, ids=lambda one: f"{one.chapter:02} {one.name}")
def test_its_variants_are_sound_and_follow_the_seed(one):
    variants = one.variants(1, 20)
    assert one.variants(1, 2) == variants[:2]
    if isinstance(variants[0], Choice):
        assert len({variant.text for variant in variants}) >= 4
        assert len({variant.answer for variant in variants}) > 1
        for variant in variants:
            assert len(variant.options) == 4
            assert all(variant.options.values())
        return
    assert one.variants(2, 2) != variants[:2]
    for variant in variants:
        assert variant.mistakes
        assert all(abs(x - variant.answer) > 2 * variant.within for x in variant.mistakes.values())
        worked = [
            float(n) for n in re.findall(r"-?\d+\.?\d*", re.sub(r",|\{,\}", "", variant.solution))
        ]
        assert min(abs(abs(n) - abs(variant.answer)) for n in worked) <= variant.within
        assert all(text.count("$") % 2 == 0 for text in (variant.text, variant.solution))
        assert not re.search(r"\d\.\d{9}", variant.text + variant.solution)  # floating-point dust
    # A neighbour's answer is seldom any use.
    answers, within = np.array([[v.answer, v.within] for v in variants]).T
    assert (abs(answers - answers[:, None]) <= within).mean() < 0.3


@pytest.mark.parametrize("chapter", [chapter.number for chapter in BOOK.chapters])
def test_a_chapter_has_a_question_that_shows_code(chapter):
    texts = [one.variants(1, 1)[0].text for one in QUESTIONS if one.chapter == chapter]
    assert any("<pre>" in html(text) for text in texts)


def test_every_numeric_question_says_how_to_write_a_decimal():
    numeric = [v for _, found in _bank.drawn(1, 2) for v in found if isinstance(v, Numeric)]
    assert len(numeric) == 2 * sum(map(is_numeric, QUESTIONS))
    assert all("Write a decimal with a point" in variant.text for variant in numeric)


def test_the_right_option_is_not_given_away_by_its_length():
    choices = [v for one in QUESTIONS if not is_numeric(one) for v in one.variants(1, 4)]
    for pick in (max, min):
        assert np.mean([pick(c.options, key=len) == c.answer for c in choices]) <= 0.4


@pytest.mark.parametrize(
    ("answer", "mistake", "fault"),
    [(1, 1.01, "too close"), (float("nan"), 2, "finite"), (0, 2, "tolerance"), (1, 2, "repeated")],
)
def test_a_degenerate_question_is_refused(answer, mistake, fault):
    made = question(1, "aim")(lambda rng: Numeric("Same", answer, 0.01, {"No": mistake}, "So"))
    with pytest.raises(InputError, match=fault):
        made.variants(1, 2)
