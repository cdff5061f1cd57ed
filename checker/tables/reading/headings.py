"""What the words above a column say about it."""

import re
from collections.abc import Callable
from functools import lru_cache

_CORNER = re.compile(
    r"((agent|name|player|person|people|student|bidder|participant|respondent|heir|item|good|object|id|index)s?[\W_]*"
    r"((no|nr|number)\W*)?)+|#|unnamed: 0",
    re.IGNORECASE,
)
_AGENT = (
    "agent|name|player|person|people|student|bidder|participant|respondent|heir|user|username|tenant|landlord|roommate"
    "|flatmate|resident|reviewer|referee|voter|buyer|seller|customer|client|child|children|kid|parent|sibling|member"
    "|worker|employee|applicant|owner|subject|who|surname|nickname|nom|nombre|nome|naam"
)
_ITEM = "item|good|object|paper|submission|course|room|house|task|chore|project|product|resource|lot|slot|variable"
_VALUE = "value|valuation|utility|utilities|util|bid|score|point|rating|price|amount|worth|preference|weight|val"
_NUMBER = "id|uid|uuid|identifier|no|nr|num|number"
_TIME = "timestamp|time|date|datetime|submitted|created|modified|zeitstempel|horodateur"
_REMARK = "comment|remark|note|feedback|email|mail|description"
_DETAIL = "group|team|department|category|type|gender|sex|city|country|address|phone|status|role|consent|language"
_QUANTITY = (
    "age|(weight|entitlement)s?|share|w|wt|budget|capacity|quota|endowment|priority|year|semester|cohort|group|team"
    "|round|zip|zip code|postcode|progress|duration( in seconds)?|quantity|qty|copies|count|timestamp"
    "|(location )?(latitude|longitude)"
)


@lru_cache(maxsize=64)  # each heading is put to many tests in a row
def _words(heading: str) -> str:
    """However they are joined: user_id, userId and User ID are the same."""
    return " ".join(re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading[:200]).lower()))


def _saying(pattern: str) -> Callable[[str], bool]:
    return lambda heading: bool(re.fullmatch(pattern, _words(heading)))


of_agents = _saying(rf"({_AGENT})s?( ?({_NUMBER}|name))?|(your|full|first|last|given|family|what is your) name")
of_items = _saying(rf"({_ITEM})s?( ?({_NUMBER}|name))?")
of_values = _saying(rf"(\w+ )?({_VALUE})s?( \w+)?")
of_ranks = _saying(r"(\w+ )?(rank|ranking|position|choice)")
of_times = _saying(rf"(\w+ ){{0,2}}({_TIME})( at| on| utc)?")
of_remarks = _saying(rf"(\w+ ){{0,2}}({_REMARK})s?( address)?")
of_quantities = _saying(_QUANTITY)  # numbers under it may well be something other than utilities
could_be_either = _saying("no|num|number|row|index")  # an identifier if it is first. Elsewhere "No" may follow "Yes"


def is_corner(heading: str) -> bool:
    """Whether it can be nothing but the cell above the names."""
    return not heading or bool(_CORNER.fullmatch(heading))


def of_identifiers(heading: str) -> bool:
    pattern = rf"(\w+ ){{0,3}}({_NUMBER})|({_AGENT})s? ?({_NUMBER})|id \w+|index|idx|row|unnamed 0( 1)?|level 0"
    return heading == "#" or _saying(pattern)(heading)


def of_details(heading: str) -> bool:
    """Whether text under it tells something about an agent, other than her name."""
    return of_times(heading) or of_remarks(heading) or _saying(rf"(\w+ )?({_DETAIL})s?")(heading)
