/** Commands of the manual that are only parsed, each with the reason. The first match counts. */
export const NOT_RUN: [pattern: RegExp, reason: string][] = [
  [/\$\w|\$\{/, 'it takes a variable from the notebook or the scheduler'],
  [/https?:/, 'it needs a server, such as a Ray cluster'],
  [/^pccx analyze store$/, 'the cluster job above it makes its input'],
  [/\/scratch\//, 'it names a folder outside the project'],
  [/^pccx copilot (ask|propose)(?!.*--dry-run)/, 'it calls a model'],
  [/^pccx copilot (edit|accept|reject|undo) /, 'it needs a proposal from a model'],
  [/^pccx copilot consent --agree/, 'it would let later commands call a model'],
  [/^%?pccx (lab|docs watch|docs auto)\b/, 'it serves until it is stopped'],
  [/^pccx install(?! --prefix)/, "it changes the user's own Jupyter"],
  [/^pccx cache clear/, 'it would empty the cache that all tests share'],
];
