// The variables that tools need to work in the private copy.
import path from 'node:path';
import type {Copy} from './checkout/location.js';

export function variablesForCopy({top}: Copy): Record<string, string> {
  const trusted = [process.env.MISE_TRUSTED_CONFIG_PATHS, path.dirname(top)];
  return {
    // Before a script, pnpm 11 and later would install again, through our links into the user's node_modules.
    pnpm_config_verify_deps_before_run: 'false',
    // mise trusts a config file by its path.
    MISE_TRUSTED_CONFIG_PATHS: trusted.filter(Boolean).join(path.delimiter),
  };
}
