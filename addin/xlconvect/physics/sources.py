"""Each credit says where its form was taken from. Only the paper of Khan et al. was read in the original."""


def incropera(author: str) -> str:
    return f"{author}; form from teaching material that follows Incropera et al., Fundamentals of Heat and Mass Transfer, ch. 7"  # noqa: E501


def cengel(author: str) -> str:
    return f"{author}; form from teaching material that follows Çengel, Heat and Mass Transfer, ch. 7"


def transcribed(author: str, caveat: str = "") -> str:
    return f"{author}; form from public transcriptions" + (f" ({caveat})" if caveat else "")


def one_transcription(author: str) -> str:
    return f"{author}; form from one transcription that is public"


def agreement(*comparisons: tuple[str, str]) -> str:
    """Word a method's accuracy from pairs of an RMS difference and the data that it was measured against."""
    listed = ", and ".join(f"{difference} from {data}" for difference, data in comparisons)
    return f"RMS difference of {listed}, as publicly transcribed. That is agreement with these data, and no more"


KHAN = "Khan, Culham and Yovanovich, AIAA 2003-163"


def via_khan(author: str) -> str:
    return f"{author}; form from {KHAN}"
