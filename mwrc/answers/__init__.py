"""A study's or a sweep's answer, in three stages. The rules, command and library share them.

1. Facts, which are typed and checked: `facts` for a study, and `sweep_facts`.
2. Their words, as the blocks of `words`. A study has its `result`, the `changes` that would alter
   it, its `assumptions`, and the `details` that only its page shows. A sweep has `sweep_words`.
3. Those words as `text`, as HTML (`markup`), or with the `tables` as `files`.

`library` is `mwrc.answer`, and `command` is `mwrc answer`.
"""
