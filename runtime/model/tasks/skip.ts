// Skipping tasks by name. hook.sh does the same for hooks, targets and checks.

export interface Skip {
  name: string;
  /** GITHOOKS_SKIP or githooks.skip. */
  source: string;
}

/** "jshint" also stands for "jshint:app" and "staged:jshint". */
export function skipFor<Named extends {name: string}>(task: string, skips: Named[]): Named | undefined {
  // Lists of names are also split at spaces, so a name that has any is given with dashes.
  const forms = [task, task.replace(/^staged:/, ''), task.replace(/\s+/g, '-')];
  return skips.find(({name}) => forms.some((form) => `${form}:`.startsWith(`${name}:`)));
}

export function skipReason({source}: Skip): string {
  return `as ${source} asks`;
}

export function skipNotice(task: string, reason: string): string {
  return `skipped "${task}", ${reason}.`;
}
