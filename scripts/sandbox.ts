// A temporary folder in which Git knows nothing of the user's own config and cache.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export interface Sandbox {
  folder: string;
  env: NodeJS.ProcessEnv;
}

export function createSandbox(name: string): Sandbox {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), `${name}-`)));
  const gitConfig = path.join(folder, 'gitconfig');
  fs.writeFileSync(
    gitConfig,
    '[user]\nname = Example\nemail = example@example.com\n[init]\ndefaultBranch = main\n[pull]\nrebase = false\n',
  );
  const isOfThisRun = (variable: string): boolean =>
    /^(GIT_(?!SSL)|GITHOOKS|npm_(?!config_(registry|cache|userconfig|globalconfig))|INIT_CWD)/.test(variable);
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([variable]) => !isOfThisRun(variable)));
  const own = {
    GIT_CONFIG_GLOBAL: gitConfig,
    GIT_CONFIG_NOSYSTEM: '1',
    XDG_CACHE_HOME: path.join(folder, 'cache'),
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_prefer_offline: 'true',
  };
  return {folder, env: {...inherited, ...own}};
}
