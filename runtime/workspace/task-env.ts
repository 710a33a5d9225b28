// The variables that differ in the private copy. Each makes a tool do there what it does in the project.
import fs from 'node:fs';
import path from 'node:path';
import {counterpartOf, type Redirection} from './ignored/redirect.js';

/** In an activated virtual environment, these would lead a task back to the user's unstaged sources. */
const PATH_LISTS = ['PATH', 'VIRTUAL_ENV', 'PYTHONPATH', 'NODE_PATH'];

function redirectedLists(redirection: Redirection): [string, string][] {
  const redirect = (entry: string): string => {
    const inCopy = path.isAbsolute(entry) && counterpartOf(entry, redirection);
    return inCopy && fs.existsSync(inCopy) ? inCopy : entry;
  };
  return PATH_LISTS.flatMap((name): [string, string][] => {
    const list = process.env[name]?.split(path.delimiter).map(redirect).join(path.delimiter);
    return list === process.env[name] ? [] : [[name, list!]];
  });
}

export function variablesForCopy(redirection: Redirection): Record<string, string> {
  const trusted = [process.env.MISE_TRUSTED_CONFIG_PATHS, path.dirname(redirection.copyTop)];
  return {
    ...Object.fromEntries(redirectedLists(redirection)),
    // Before a script, pnpm 11 and later would take the checked-out manifests for new, and install again.
    pnpm_config_verify_deps_before_run: 'false',
    // mise trusts a config file by its path.
    MISE_TRUSTED_CONFIG_PATHS: trusted.filter(Boolean).join(path.delimiter),
  };
}
