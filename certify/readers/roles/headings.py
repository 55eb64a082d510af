"""What the heading of a column says that it holds."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from certify.readers.sheets.table import MAX_COLUMNS, Table

_WHO = (
    "student|person|people|agent|participant|applicant|respondent|reviewer|member|employee|voter|bidder|pupil"
    "|candidate|user|child|recipient|camper|learner|schuler(in)?|etudiante?|eleve|estudiante|alumno|teilnehmer(in)?"
)
_WHAT = (
    "item|course|project|paper|class|module|section|workshop|seminar|subject|topic|activity|shift|object"
    "|good|alternative|elective|option|submission|club|kurs|projekt|cours|projet|curso"
)
_MONEY = "costs?|price|credits?|credit (points|hours)|ects|units|points|weight|kosten|preis|prix|cout|precio"
_KIND = "category|group|kind|type|area|kategorie|categorie|categoria"
_MOST = "max|maximum|limit|quota|cap|at most"
_LEAST = "min|minimum|at least|lower (bound|quota|limit)"
_ID = "id|no|nr|number|code|identifier"
_POOL = "pool|supervisor|advis[oe]r|lecturer|mentor|teacher|instructor|professor|staff|betreuer(in)?|encadrant|tutor"
_SIZE = (
    f"(({_WHO})s?|({_WHAT})|seats?|places|spots|size|enroll?(ment)?|group|team|reviews"
    "|number|num|no|n|of|per|total|allowed)"
)
_FULL = "max|maximum|limit|quota|cap|capacity|upper (bound|quota|limit)|seats|places|vacancies|capacite|capacidad"

_ROLES = {
    "name": f"((what is )?your )?(full |({_WHO})( s)? ?)?names?|nom|nombre|naam|nome",
    "given name": f"(your )?(({_WHO})( s)? )?(first|given|fore|f) ?name|vorname|prenom",
    "family name": f"(your )?(({_WHO})( s)? )?(last|family|sur|l) ?name|nachname|apellidos?",
    "asked name": (
        "(.* )?(your|ihr|dein|votre|tu|su) ((full|first|last|legal|preferred|and) )*(name|nom|nombre)( please)?"
        f"|(full )?name of (the |your )?({_WHO})|({_WHO})( s)? full name|(first |given )?(name )?(and )?(last |sur)name"
        "|name ?[0-9]|vor und nachname|nom (et )?prenom|nombre (completo|y apellidos)"
    ),
    "asked id": (
        "(.* )?your ((university|school|student|college|campus|work) )*"
        "(e ?mail( address)?|net ?id|user ?name|id( number)?|student number)"
    ),
    "response id": "response ?id",
    "person": f"({_WHO})s?|who",
    "email": f"(your |({_WHO}) )?e ?mail( add?resse?)?|user ?name|login",
    "id": f"(your )?({_WHO}) ?({_ID})|u?id|net ?id|matrikel(nummer)?|(matriculation|roll|reg|registration) ({_ID})",
    "aside": (
        "time ?stamp|date|(start|end|completion|last modified|submission|recorded) ?(time|date)"
        "|submitted( at| on)?|response ?id|(any )?(other )?(comments?|notes?|remarks?)|total( score| points)?"
        "|sum|average|mean|unnamed [0-9]+|index|row|no|nr|phone( number)?|zeitstempel|horodateur"
        "|collector ?id|ip ?address|custom data( [0-9]+)?|user ?language|distribution ?channel|network id"
        "|(location ?)(lat|long)itude|external ?(data )?reference|quiz feedback|submit date|submission id"
        "|(survey|form|session) id|time (taken|spent|to complete)|(elapsed|total) time|duration in seconds"
        "|response type|last page|start language|grade posted time"
    ),
    # Survey tools add these, but elsewhere they may name items.
    "survey state": "status|progress|duration|finished|language|token|seed",
    # Facts about a person or her response that may be numbers, and others that are only ever words.
    "trait": (
        f"(your |current |school |study |academic |({_WHO}) )?"
        "(year|yr|grade|age|semester|class|cohort|level|c?gpa|credits|gender|sex|(zip|post|postal) ?code|zip)"
        "( group| level| of study)?|jahrgang|klasse|alter|stufe|annee|classe|edad"
        "|(first|1st) (class|year|language)|consent(ed)?|attempts?|version|wave|runde|batch|completed?"
        "|minutes|seconds"
    ),
    "worded trait": (
        "(your )?(house|form|group|team|section|school|major|department|dept|faculty|programme|program|degree"
        "|homeroom|teacher|tutor( group)?|affiliation|institution|campus|country|city|address|role|status)s?"
    ),
    "period": (
        f"(({_WHAT}) )?((week ?)?day|period|session|(time ?)?slot|block|week|term|semester|trimester|quarter"
        f"|round|shift|rotation)( ({_ID}))?|day of (the )?week|tag|jour|dia"
    ),
    "conflict": "(?!no |not )(.* )?(conflict(s|ed|type)?|coi|recus(ed|als?)|veto(es|ed)?|unacceptable)( .*)?",
    "item": f"({_WHAT})(s|es)?( ?(name|title|{_ID}))?",
    "title": "name|title|code|id|slot|room|titel|titre|nom|nombre",
    "rank": "(preference |choice )?(rank|ranking|position|order)|place|choice( number| no)?|rang",
    "score": "score|points|bid|utility|valuation|value|stars|punkte",
    "grade": "preference|pref|priority|rating|weight|interest|grade|answer|response",
    "list": f"(your |ranked )?(ranking|preferences?|choices?|wishes|order)|(please )?rank .*|({_WHAT})s? ranked",
    "seats": (
        f"((number|no) of |total |available |({_MOST}) )?(seats?|capacity|supply|places|spots|spaces|slots"
        f"|copies|quantity|size|enroll?ment)( available)?|({_MOST})( ({_WHO})s?)?|qty|platze|kapazitat|plazas"
    ),
    "size": (
        f"({_SIZE} )*({_FULL})( ({_SIZE}|{_FULL}))*"
        "|max(size|cap|students)|upper|ub|(hochst|maximal)(teilnehmer)?(zahl)?"
    ),
    "floor": (
        f"(({_SIZE}|capacity) )*({_LEAST})( ({_SIZE}|cap|capacity|quota|required|needed|to run))*"
        "|min(size|cap|students)|lower|lb|mindest(teilnehmer)?(zahl)?"
    ),
    # Any other minimum may be a floor too, unless it is plainly about something else.
    "some minimum": (
        "(?!.*\\b(age|grade|year|level|c?gpa|marks?|score|duration|length|time|in min|credits?|ects|cost|price)\\b)"
        "(.* )?(min|minimum|at least)( .*)?"
    ),
    "pool": f"(({_WHAT}) )?({_POOL})s?( name| id)?",
    "pool-max": (
        f"({_POOL})( s)? ({_MOST}|capacity|load)( ({_SIZE}|load))*"
        f"|({_MOST}|capacity|load)( {_SIZE})* (for |the )*({_POOL})( load)?"
    ),
    # Beside preferences it takes more, since an item may be called "Minimum Viable Product".
    "count of items": f".*\\b({_WHAT}|hour|slot|session|review|per|number|required|needed|load)(s|es)?\\b.*",
    "category": f"(({_WHAT}) )?({_KIND})|categories",
    "category limit": f"({_KIND}) ({_MOST})|(({_MOST}) )?per ({_KIND})",
    "cost": _MONEY,
    "time": "(meeting |class )?(times?|time ?slots?|slot|period|block|schedule)( [0-9]+)?|meets|meetings?|when"
    "|days? (and )?times?|zeit|termin|horaire|horario",
    "day": "(meeting )?(week ?)?days?|date|tag|jour|dia",
    "start": "(starts?|begins?|from)( time)?",
    "end": "(ends?|finish|until|to)( time)?",
    "limit": (
        f"(personal |({_WHAT}) )?({_MOST}|capacity|load|demand)|({_WHAT})(s|es)? (wanted|needed|required)"
        f"|({_MOST}|(({_MOST}) )?(number|no|num)( of)?) ?({_WHAT})(s|es)?( wanted| needed)?"
        f"|how many( ({_WHAT})(s|es)?( do you (want|need).*| would you like.*)?)?"
    ),
    "budget": f"(({_MONEY}) )?budget|({_MOST}) ?({_MONEY})|({_MONEY}) ({_MOST})",
    "min": f"({_LEAST})( (number|no|num)( of)?)?( ?({_WHAT})(s|es)?| load)?|({_WHAT})(s|es)? ({_LEAST})",
    "priority": (
        f"(({_WHO}|lottery|registration|has) )?(priority|seniority)"
        "( (level|group|tier|class|rank|order|points|score|number|date|status|years))?"
        "( ([0-9]|low(er|est)?|high(er|est)?) .*(first|best|better|high(est)?|low(est)?|last|priority))?"
    ),
    "placed": (
        f"((pre ?|already )(placed|assigned|allocated|arranged|assignment|allocation|placement)|placed|prior placement"
        f"|(placed|assigned|allocated|fixed) in advance)( (to|in))?( ({_WHAT}))?|fixed ({_WHAT}|assignment|placement)"
    ),
    "reserved": "(.* )?(reserved?|set aside|earmarked)( .*)?",
    "probability": "probability|prob|p|weight|chance|odds|share|coefficient",
    "outcome": f"(outcome|assignment|allocation|matching|lottery|draw|scenario)( ({_ID}))?|id|index|k",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}

PERSON_ROLES = ("name", "person", "given name", "family name", "email", "id")

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_CARDINALS = "one two three four five six seven eight nine ten eleven twelve"
_NUMBERS = {word: k for words in (_ORDINALS, _CARDINALS) for k, word in enumerate(words.split(), 1)} | {"top": 1}
_FOREIGN_ORDINALS = (
    "erst zweit dritt viert funft",
    "premier deuxieme troisieme quatrieme cinquieme",
    "primer segund tercer cuart quint",
)
_NUMBERS_ABROAD = {stem: k for stems in _FOREIGN_ORDINALS for k, stem in enumerate(stems.split(), 1)}
_CHOICE = "choice|preference|pref|pick|rank|priority|wish|wahl|wunsch|choix|voeu|opcion|keuze"
_ORDINAL = f"{_ORDINALS.replace(' ', '|')}|[0-9]{{1,5}} ?(?:st|nd|rd|th)"
_HOW_MANY = (
    r"(?:pick|rank) \w+ (?:\w+ )?(?:\w+[^\Wisu]s|or more|of the|from)\b"  # "Pick 3 workshops" is no third choice
)
_CHOICE_HEADINGS = (
    re.compile(rf"\b({_ORDINAL}|top) ?(?:(?:{_WHAT}) )?(?:{_CHOICE})\b"),
    re.compile(
        rf"\b(?!{_HOW_MANY})(?:{_CHOICE}) ?(?:no |number )?([0-9]{{1,3}}|{'|'.join(_NUMBERS)})\b(?! to| is| [0-9] )"
    ),
    re.compile(rf"^(?:{_CHOICE}) ?([0-9]{{4,5}})$"),
    re.compile(rf"^([0-9]{{1,3}})(?:er|e|a)? ?(?:{_CHOICE})\b"),
    re.compile(rf"^({_ORDINAL})(?: (?:{_WHAT}))?$"),
    re.compile(rf"\b({'|'.join(_NUMBERS_ABROAD)})(?:er?|a|o)? ?(?:{_CHOICE})\b"),
)
_FILLER = re.compile(
    rf"({_WHAT}|{_CHOICE})(s|es)?|what|which|who|is|would|be|your|my|the|a|of|for|as|you|please|select|choose|enter"
    "|indicate|list|tell|us|do|like|want|preferred|optional|required|if|any|name|title|id|code|number|no|[0-9]+|s"
)
# Forms put a grid's question and its row in one heading. Only a question is told from a name such as "Art - A1".
_ASKED_ABOUT = re.compile(
    r"((?:please )?(?:rank|rate|order|sort) (?:the|these|your|each|all|in) .*?|.{9,}?\?)(?: - |: |\.(?! ))(.+)", re.I
)
# What is no mere remark, though it stands in parentheses: "Seats (min)", "Club (1st choice)", "Choice (2)".
_TELLING_REMARKS = (
    re.compile(rf"(?P<before>\b(capacity|{_SIZE})) ?\((?P<inside>m(in|ax)(imum)?)\.?\)"),
    re.compile(rf"(?P<before>[^\W\d]) ?\((?P<inside>({_ORDINAL}) ({_CHOICE})|({_CHOICE}) #?[0-9]{{1,3}})\)"),
    re.compile(rf"(?P<before>^({_CHOICE})) ?\((?P<inside>[0-9]{{1,3}})\)"),
)
_WHEN = re.compile(r"\b((mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|[ap]m|morning|afternoon)\b", re.I)
_LONGEST_HEADING = 500


@lru_cache(maxsize=2 * MAX_COLUMNS)  # the guesses go through all the headings many times
def words(heading: str) -> str:
    """Lower case without accents, punctuation or a remark in parentheses. "hasConflict" is two words."""
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", heading[:_LONGEST_HEADING])
    text = unicodedata.normalize("NFKD", text.casefold())
    for pattern in _TELLING_REMARKS if "(" in text else ():
        text = pattern.sub(r"\g<before> \g<inside>", text)
    text = re.sub(r"(?<=.)\([^()]*\)|[\u0300-\u036f]", "", text)
    return " ".join(re.findall(r"[^\W_]+", text))


def says(heading: str, *roles: str) -> bool:
    return any(_PATTERNS[role].fullmatch(words(heading)) for role in roles)


def any_says(headings: Iterable[str], *roles: str) -> bool:
    return any(says(heading, *roles) for heading in headings)


def columns_saying(table: Table, *roles: str, among: Iterable[int] | None = None) -> list[int]:
    return [k for k in (table.columns if among is None else among) if says(table.heading(k), *roles)]


def question_and_subject(heading: str) -> tuple[str, str]:
    """Forms export a grid question as "Rank the courses [Algebra]"."""
    question, bracket, subject = heading.partition("[")
    if bracket and subject.endswith("]") and subject[:-1].strip() and question[-1:] in ("", " "):
        return question.strip(), subject[:-1].strip()
    asked = _ASKED_ABOUT.fullmatch(heading) if len(heading) <= _LONGEST_HEADING else None
    return (asked[1], asked[2]) if asked else ("", heading)


def group_and_name(heading: str) -> tuple[str, str] | None:
    """("Geology", "Reyes") for "Geology - Reyes", "Geology: Reyes" or "Reyes (Geology)". "Art (Mon)" is one name."""
    if heading.endswith("]") or len(heading) > _LONGEST_HEADING or _WHEN.search(heading):
        return None
    if match := re.fullmatch("(.+?)(?: - |: )(.+)", heading):
        return match[1], match[2]
    match = re.fullmatch(r"(.+) \(([^()]+)\)", heading)
    return match and (match[2], match[1])


def choice_number(heading: str) -> int | None:
    """2 for "Second choice", "Choice 2" or "Your courses [2nd]"."""
    match = _choice_in(question_and_subject(heading)[1]) or _choice_in("" if heading.endswith("]") else heading)
    return match and (_NUMBERS.get(match[1]) or _NUMBERS_ABROAD.get(match[1]) or int(match[1].rstrip("stndrh ")))


@lru_cache(maxsize=2 * MAX_COLUMNS)
def _choice_in(heading: str) -> re.Match[str] | None:
    text = words(heading)
    if re.search(r"\b(why|reasons?|explain|comments?|motivation)\b", text) or re.search("^[^(]*[0-9] ?=", heading):
        return None
    return next(filter(None, (pattern.search(text) for pattern in _CHOICE_HEADINGS)), None)


def beside_choice(heading: str) -> str:
    """What a heading says besides its number: "monday" for "Monday: first choice"."""
    match = _choice_in(heading)
    return f"{match.string[: match.start()].strip()} {match.string[match.end() :].strip()}".strip() if match else ""


def telling_words(text: str) -> list[str]:
    """The words that a plain request for a choice would not have."""
    return [word for word in words(text).split() if not _FILLER.fullmatch(word)]


def is_question(heading: str) -> bool:
    pattern = r"\b(rank\w*|rate|order|choose|select|choices?|prefer\w*|how|which|please|your?)\b"
    return "?" in heading or bool(re.search(pattern, words(heading)))


def asks_for_choice(heading: str) -> bool:
    return bool(re.search(rf"\b({_CHOICE}|favou?rite)s?\b", words(heading)))


def numbered_stem(heading: str) -> tuple[str, int] | None:
    """("project", 4) for "Project 4"."""
    match = re.fullmatch("(.*?) ?([0-9]{1,5})", words(heading))
    return match and (match[1], int(match[2]))


def limited_thing(heading: str) -> str | None:
    """ "arts" for "Max arts" or "Arts limit"."""
    match = re.fullmatch(f"(?:{_MOST}) (.+)|(.+) (?:{_MOST})", words(heading))
    return match and (match[1] or match[2])
