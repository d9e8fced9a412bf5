"""What each release read from a corpus of tables, so that any change of reading is a decision.

| file | holds |
| --- | --- |
| `corpus.jsonl` | a line a table: its contents or its path, and the options of its own readings |
| `hunts.jsonl` | the ages and hunt categories that the readings name |
| `files/` | the tables that are not text, or have no other home in the project |
| `frozen/` | for each release, the readings that no release frozen before it had given |
| `decisions.yaml` | the frozen readings that are given up, and why |

1.1 was frozen first, so 1.0's file holds only what 1.0 read otherwise, or read alone. A refusal is
not stored, and may become a reading. `python -m tests.compatibility.readings --help` has the
commands.
"""
