"""Plans the merge of an array whose order means nothing.

Elements keep the places that the sides gave them as far as that is possible, but a place is never
a reason for a conflict. Where both sides added something, ours comes first.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator

from jcs_check.compare.values import Value, is_container
from jcs_check.merge.arrays import ArrayVersions
from jcs_check.merge.result_parts import Conflict, Entries, Plan, plan_elements

# One version's elements in order, each by what it is followed by: its identity, or its value.
_Version = dict[Hashable, Value]
# Gives one digest for elements that are the same but for the order of their own unordered arrays.
_DigestOf = Callable[[Value], bytes]


def plan_unordered(array: ArrayVersions, digest_of: _DigestOf) -> Plan:
    """Return the merged elements. Additions that cannot both be kept are a conflict at the end."""
    versions = array.by_identity() if array.identities else _by_value(array, digest_of)
    base, ours, theirs = versions
    _disregard_inner_order(versions, digest_of)
    our_additions = {key: ours[key] for key in ours if key not in base and key not in theirs}
    their_additions = {key: theirs[key] for key in theirs if key not in base and key not in ours}
    our_rivals, their_rivals = list(our_additions.values()), list(their_additions.values())

    # If both removed an element that has no identity, either may really have changed it.
    removed = [base[key] for key in base if key not in ours and key not in theirs]
    if array.identities or not removed:
        removed = []
        if array.identities:
            alike = array.additions_that_may_be_copies(versions)
        else:
            alike = array.sharing_a_unique_value(our_rivals, their_rivals)
        our_rivals = [element for element in our_rivals if element in alike]
        their_rivals = [element for element in their_rivals if element in alike]
    rivals = {*our_rivals, *their_rivals}
    set_aside = {key for key, each in (our_additions | their_additions).items() if each in rivals}

    indexes = {key: index for index, key in enumerate(base)}
    plan: Plan = []
    kept = (key for key in _merged_order(versions) if key not in set_aside)
    plan_elements(plan, kept, versions, indexes)
    if rivals:
        plan.append(Conflict(*(Entries([], each) for each in (removed, our_rivals, their_rivals))))
    return plan


def _by_value(array: ArrayVersions, digest_of: _DigestOf) -> list[_Version]:
    """Return each version's elements by their value, and by how many equal ones came before."""
    in_all = set(array.elements.base).intersection(*array.elements[1:])  # these need no digest
    versions: list[_Version] = []
    for elements in array.elements:
        seen = Counter[Hashable]()
        versions.append({})
        for element in elements:
            value = (
                digest_of(element) if is_container(element) and element not in in_all else element
            )
            versions[-1][value, seen[value]] = element
            seen[value] += 1
    return versions


def _disregard_inner_order(versions: list[_Version], digest_of: _DigestOf) -> None:
    """Make an element that only two versions have equal in both, if just its order differs."""
    base, ours, theirs = versions
    for one, other, third in ((base, ours, theirs), (base, theirs, ours), (ours, theirs, base)):
        for key in (one.keys() & other.keys()) - third.keys():
            if one[key] != other[key] and digest_of(one[key]) == digest_of(other[key]):
                other[key] = one[key]


def _merged_order(versions: list[_Version]) -> Iterator[Hashable]:
    """Yield each element that either side has, once.

    Those that all three have take the order of the side that changed it, or else keep the base's.
    Any other element stays before the next common one on its side.
    """
    base, ours, theirs = versions
    in_all = base.keys() & ours.keys() & theirs.keys()
    old, our_order, their_order = ([key for key in each if key in in_all] for each in versions)
    order = (
        our_order if their_order in (old, our_order) else their_order if our_order == old else old
    )

    in_front: dict[Hashable, list[Hashable]] = defaultdict(list)
    at_the_end: list[Hashable] = []
    for side in (ours, theirs):
        waiting: list[Hashable] = []
        for key in side:
            if key not in in_all and (side is ours or key not in ours):
                waiting.append(key)
            elif key in in_all and waiting:
                in_front[key] += waiting
                waiting = []
        at_the_end += waiting
    for key in order:
        yield from in_front.get(key, ())
        yield key
    yield from at_the_end
