"""Hashes that come from elsewhere: reading them, verifying them, and saying why one differs.

- `chains` verifies the hashes that records hold, as `chain_options` describes them. `chain_pass`
  makes a `hashed_record` of each, `chain_checker` compares them, and `chain_messages` says how a
  hash is wrong.
- `chain_search` finds the options under which a log verifies, from a `log_sample`.
- `mismatch_causes` looks for the bytes that give one hash, also among those of `other_serializers`.
- Both searches end with the run's `search_budget`.
- `hash_text` reads a hash in hex or Base64.
"""
