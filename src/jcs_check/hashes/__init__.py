"""Hashes that come from elsewhere: reading them, verifying them, and saying why one differs.

`chains` verifies the hashes that records hold, as `chain_options` describes them. `chain_pass`
makes a `hashed_record` of each, `chain_checker` compares them, and `chain_messages` says how a hash
is wrong.
`hash_text` reads a hash in hex or Base64.
`mismatch_causes` looks for the bytes that do give a hash, among them those of `other_serializers`,
for as long as the `search_budget` lasts.
"""
