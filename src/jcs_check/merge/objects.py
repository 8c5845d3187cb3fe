"""Plans the merge of an object, member by member."""

from collections import defaultdict

from jcs_check.compare.likeness import ALIKE, Likeness
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_container
from jcs_check.merge.result_parts import Conflict, Entries, Plan, Versions, plan_value

_Members = dict[str, Value]

# Two members can well have one of these values without either being the other's new name.
_COMMONPLACE = frozenset({"true", "false", "null", "0", "1", '""', "[]", "{}"})
_MOST_BY_LIKENESS = 1000  # pairs of a removed and an added member


def plan_object(store: ValueStore, versions: Versions) -> Plan:
    """Return the merged members of an object that both sides changed, in sorted order."""
    base, ours, theirs = (dict(store.members(version)) for version in versions[:3])
    renames = _rival_renames(store, base, ours, theirs)
    in_renames = {key for each in renames.values() for key in each.ours.keys + each.theirs.keys}
    plan: Plan = []
    for key in sorted(ours.keys() | theirs.keys() | renames.keys()):
        if key in renames:
            plan.append(renames[key])
        elif key not in in_renames:
            plan_value(plan, key, base.get(key), ours.get(key), theirs.get(key))
    return plan


def _rival_renames(
    store: ValueStore, base: _Members, ours: _Members, theirs: _Members
) -> dict[str, Conflict]:
    """Return a conflict for each member that one side renamed and the other renamed or removed.

    The conflicts are given by the members' old keys.
    """
    gone = {key: base[key] for key in sorted(base.keys() - ours.keys() - theirs.keys())}
    if not gone:
        return {}
    our_names = _new_names(store, gone, _only_in(ours, base, theirs))
    their_names = _new_names(store, gone, _only_in(theirs, base, ours))
    added_by_both = (ours.keys() & theirs.keys()) - base.keys()
    agreed = {ours[key] for key in added_by_both if ours[key] == theirs[key]}
    conflicts = {}
    for key, value in gone.items():
        our_key, their_key = our_names.get(key), their_names.get(key)
        by_both = our_key is not None and their_key is not None
        by_one = (our_key is not None or their_key is not None) and value not in _COMMONPLACE
        if (by_both or by_one) and value not in agreed:
            conflicts[key] = Conflict(
                Entries.of(key, value), _member(ours, our_key), _member(theirs, their_key)
            )
    return conflicts


def _new_names(store: ValueStore, gone: _Members, added: _Members) -> dict[str, str]:
    """Return, for each removed member, the key of an added one with the same or a similar value."""
    by_value = defaultdict(list)
    for key in sorted(added, reverse=True):
        by_value[added[key]].append(key)
    names = {key: by_value[value].pop() for key, value in gone.items() if by_value[value]}

    olds = [key for key in gone if key not in names and is_container(gone[key])]
    news = sorted(added.keys() - names.values())
    likeness = Likeness(store)
    for old_key in olds if len(olds) * len(news) <= _MOST_BY_LIKENESS else ():
        shares = {new_key: likeness.kept(gone[old_key], added[new_key]) for new_key in news}
        best = max(shares, key=shares.__getitem__, default=None)
        if best is not None and shares[best] >= ALIKE:
            names[old_key] = best
            news.remove(best)
    return names


def _only_in(side: _Members, base: _Members, other_side: _Members) -> _Members:
    """Return the members that only this side has."""
    return {key: side[key] for key in side.keys() - base.keys() - other_side.keys()}


def _member(side: _Members, key: str | None) -> Entries:
    """Return a side's member with this key, or nothing for None."""
    return Entries() if key is None else Entries.of(key, side[key])
