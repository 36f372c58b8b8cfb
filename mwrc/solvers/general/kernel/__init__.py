"""The compiled part of the general search. It knows no physics: only tapes, flows and costs."""
