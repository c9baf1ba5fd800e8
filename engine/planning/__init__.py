"""From a table and a study to the units, tests and plan of a run."""
