"""Words in records that only the user can give a meaning to."""

from collections.abc import Callable, Iterable, Mapping

from core.basics.errors import FileError
from core.basics.numbers import first_quoted, quoted, tidy

EMPTY, ANY_OTHER = "(empty)", "*"


class UnknownWords(FileError):
    """`meanings` are those to choose from, each with its label. Without any, the answer is a number."""

    def __init__(self, question: str, words: list[str], meanings: Mapping[str, str]) -> None:
        example = " ".join(words[0].split())
        choices = " or ".join(f'--means "{example}={each}"' for each in meanings or ["NUMBER"])
        rest = f"; {ANY_OTHER} stands for every unknown word" * (len(words) > 1)
        super().__init__(f"{question}: {first_quoted(words)}. Say what each means ({choices}{rest}).")
        self.words, self.meanings = words, meanings


def meanings_of(
    texts: Iterable[str],
    known: Callable[[str], str | None],
    said: Mapping[str, str],
    question: str,
    meanings: Mapping[str, str],
) -> dict[str, str]:
    """By text: what the user said of it, or else what is known. Raises UnknownWords for the rest."""
    said, found, unknown = {tidy(word): tidy(meaning) for word, meaning in said.items()}, {}, []
    for text in dict.fromkeys(texts):
        meaning = said.get(tidy(text or EMPTY)) or known(text)
        if meaning is None and (not meanings or said.get(ANY_OTHER) in meanings):
            meaning = said.get(ANY_OTHER)
        if meaning is None:
            unknown.append(text or EMPTY)
        elif meanings and meaning not in meanings:
            raise FileError(f"--means: {quoted(text)} can't mean {quoted(meaning)}. Give {' or '.join(meanings)}.")
        found[text] = meaning or ""
    if unknown:
        raise UnknownWords(question, unknown, meanings)
    return found
