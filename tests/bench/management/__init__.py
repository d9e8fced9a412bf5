"""What becomes of simulated herds under ten years of a manager's advice: `make management-study`.

A manager is a callable `(records, truth) -> Advice`, or one that returns only the quotas, as
`{hunt: animals}`. It is called once a year, and only stand-ins may read `truth`. Name it with
`--managers spreadsheet,oracle,some.module:function`.

To study another release, unpack it with `git archive REVISION popmod scenarios`, and give its
folder as PYTHONPATH.
"""
