// GITHOOKS_SKIP, for tasks. hook.sh handles hooks, targets and checks.

/** "jshint" also skips "jshint:app" and "staged:jshint". */
export function isSkipped(task: string): boolean {
  const names = (process.env.GITHOOKS_SKIP ?? '').split(/[,\s]+/).filter(Boolean);
  return [task, task.replace(/^staged:/, '')].some((form) => names.some((name) => `${form}:`.startsWith(`${name}:`)));
}

export function skipNotice(task: string): string {
  return `skipped "${task}", as GITHOOKS_SKIP asks.`;
}
