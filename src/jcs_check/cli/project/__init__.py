"""The user's project: which files to work on, and the options that apply to each.

- `settings`: the command line merged over the configuration. Commands start here.
- `setting_names`: the names and defaults that the command line and a configuration share.
- `config_files`: finds configuration files and reads their TOML.
- `config`: one configuration, validated.
- `files`: turns the paths on a command line into `found_files`. `folder_entries` lists one folder.
- `excludes`: which `exclude` leaves out a path. `gitignore` does the same for `.gitignore` files.
- `user_globs`: the globs of one option or key.
- `glob_interpretations`: what one glob means, with `./`, absolute paths and the like.
- `braces`: expands `{a,b}` in a glob.
- `globs`: a list of patterns, matched against paths.
- `wildcards`: one pattern, compiled to a regular expression.
"""
