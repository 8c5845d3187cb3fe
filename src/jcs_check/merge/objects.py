"""Plans the merge of an object, member by member."""

from collections import defaultdict

from jcs_check.compare.values import Value
from jcs_check.merge.result_parts import Conflict, Entries, Plan, plan_value

_Members = dict[str, Value]  # by their sort keys, in sorted order


def plan_object(base: _Members, ours: _Members, theirs: _Members) -> Plan:
    """Return the merged members of an object that both sides changed, in sorted order."""
    gone = base.keys() - ours.keys() - theirs.keys()
    are_all_replaced = gone and len(gone) == len(base) and ours and theirs
    if are_all_replaced and ours.keys() != theirs.keys():
        sides = (Entries(list(side), list(side.values())) for side in (base, ours, theirs))
        return [Conflict(*sides)]
    renames = _rival_renames(sorted(gone), base, ours, theirs) if gone else {}
    in_renames = {key for each in renames.values() for key in each.ours.keys + each.theirs.keys}
    plan: Plan = []
    for key in sorted(ours.keys() | theirs.keys() | renames.keys()):
        if key in renames:
            plan.append(renames[key])
        elif key not in in_renames:
            plan_value(plan, key, base.get(key), ours.get(key), theirs.get(key))
    return plan


def _rival_renames(
    gone: list[str], base: _Members, ours: _Members, theirs: _Members
) -> dict[str, Conflict]:
    """Return a conflict for each member that one side renamed and the other renamed or removed.

    A member is renamed if its very value turns up under a new key. `gone` has the keys that both
    sides lack, and the conflicts are given by those.
    """
    our_keys, their_keys = _new_keys(ours, base, theirs), _new_keys(theirs, base, ours)
    added_by_both = (ours.keys() & theirs.keys()) - base.keys()
    # If both renamed a member alike, other new members with its value are plain additions.
    agreed = {ours[key] for key in added_by_both if ours[key] == theirs[key]}
    conflicts = {}
    for key in gone:
        value = base[key]
        if (our_keys[value] or their_keys[value]) and value not in agreed:
            conflicts[key] = Conflict(
                Entries.of(key, value), _take(our_keys, value), _take(their_keys, value)
            )
    return conflicts


def _new_keys(side: _Members, base: _Members, other_side: _Members) -> dict[Value, list[str]]:
    """Return the keys that only this side has, by their values, last first."""
    by_value = defaultdict(list)
    for key in sorted(side.keys() - base.keys() - other_side.keys(), reverse=True):
        by_value[side[key]].append(key)
    return by_value


def _take(new_keys: dict[Value, list[str]], value: Value) -> Entries:
    """Return a side's next new member that has this value, or nothing."""
    return Entries.of(new_keys[value].pop(), value) if new_keys[value] else Entries()
