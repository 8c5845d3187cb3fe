"""Merges three versions of a JSON document by value: the base, ours and theirs.

    merge_sources      takes three texts and gives one
    three_way          merges their values; start reading with `tree_merge`, which it extends
    objects, ordered_array, unordered_array
                       each plans the merge of one container that both sides changed
    arrays             holds an array's versions, with the identities of its records
    diff3              merges sequences by their equal items: elements, identities or lines
    distant_conflicts  finds the edits to an array that clash though they stand apart
    by_lines           merges a few elements as git would, as a second opinion
    result_parts       is what a result is made of, and `locations` where each part stands
    result_text        writes it out, with `markers` or `placeholders` for the conflicts
    new_errors         checks git's merge by lines, for when a merge by value is not possible

A record is an object in an array. Its identity is the member that makes it the record it is, such
as its `id`. Where a merge cannot be sure, it is clean only if git's merge by lines would be.
"""
