// Skipping tasks by name.
import {namesIn} from '../variables.js';

export interface Skip {
  name: string;
  source: 'GITHOOKS_SKIP' | 'githooks.skip';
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

export function skipsOf(variable: string | undefined, config: string | undefined): Skip[] {
  return [
    ...namesIn(variable).map((name): Skip => ({name, source: 'GITHOOKS_SKIP'})),
    ...namesIn(config).map((name): Skip => ({name, source: 'githooks.skip'})),
  ];
}
