"""One command a module: the module's name is the command's, and its function `command` is what Typer runs.

`--help` imports every module here, so each imports pandas, matplotlib and the like inside its function. An
error of the kinds in `cli.errors.MISTAKES` ends the command with one line and status 2. `cli.output` prints,
`cli.progress` draws the bar, `cli.options` has the shared options, and `study.planning.catalogue`
reads `NAME:option=value`.
"""
