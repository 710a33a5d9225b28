// The user's Git settings, as far as they bear on the private copy.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {HOOKS} from '../../model/git-hooks.js';
import {realPath, signatureOf} from '../../system/files.js';
import {
  asGitConfig,
  configText,
  hooksOff,
  inGitDir,
  splitRecords,
  startGit,
  type Repository,
} from '../../system/git/git.js';
import {COPY_GIT_SETTINGS} from '../../system/platform.js';
import {EXACT} from './git-access.js';

export interface Setting {
  scope: string;
  name: string;
  /** A setting with no "=" has none. */
  value?: string;
}

const DECIDES_CHECKOUT = /^(core\.(autocrlf|eol|symlinks|attributesfile)|filter\..*)$/;
/** They describe the user's Git directory. Includes have been followed already. */
const NOT_FOR_COPY = /^(core\.(repositoryformatversion|worktree)|extensions\..*|include(if\..*)?\.path)$/;

export async function readGitSettings({gitDir}: Repository): Promise<Setting[]> {
  const fields = splitRecords(await startGit(['config', '--list', '--show-scope', '-z'], inGitDir(gitDir)));
  return Array.from({length: fields.length / 2}, (_, at) => {
    const [, name = '', value] = /^(.*)(?:\n([^]*))?$/.exec(fields[2 * at + 1]!)!;
    return {scope: fields[2 * at]!, name, value};
  });
}

const isOn = ({value = 'true'}: Setting): boolean => !/^(false|no|off|0|)$/i.test(value);

function globalAttributesFile(settings: Setting[]): string {
  const named = settings.findLast(({name}) => name === 'core.attributesfile')?.value;
  const usual = path.join(process.env.XDG_CONFIG_HOME || path.join(os.homedir(), '.config'), 'git/attributes');
  return named?.replace(/^~(?=\/)/, () => os.homedir()) ?? usual;
}

export interface CheckoutRules {
  /** Everything besides the tree that decides what the files look like. */
  rules: string;
  /** The copy holds only the files of the user's sparse checkout. */
  isSparse: boolean;
}

export function checkoutRulesOf({top, gitDir, commonDir}: Repository, settings: Setting[]): CheckoutRules {
  const sparse = settings.findLast(({name}) => name === 'core.sparsecheckout');
  // A full clone has every file at hand, so there the whole commit is judged.
  const isPartial = settings.some(
    (one) => /^(extensions\.partialclone|remote\..*\.promisor)$/.test(one.name) && isOn(one),
  );
  const isSparse = isPartial && sparse !== undefined && isOn(sparse);
  const files = [
    path.resolve(top, globalAttributesFile(settings)),
    '/etc/gitattributes',
    path.join(commonDir, 'info/attributes'),
    ...(isSparse ? [path.join(gitDir, 'info/sparse-checkout')] : []),
  ];
  const deciding = settings.filter(({name}) => DECIDES_CHECKOUT.test(name));
  const signatures = files.map((file) => fs.existsSync(file) && signatureOf(realPath(file)));
  return {rules: JSON.stringify([deciding, signatures, isSparse]), isSparse};
}

/** What keeps a task's Git commands exact, and away from hooks. Those that are Git's defaults are set only where needed. */
function overridesOf({top, commonDir}: Repository, settings: Setting[], tree: string): Record<string, unknown> {
  const isSet = (name: string): boolean => settings.some((one) => one.name === name.toLowerCase());
  const hasConfiguredHooks = settings.some(({name}) => name.startsWith('hook.'));
  const nearbyRemotes = settings.filter(
    ({name, value = ''}) => /^remote\..*url$/.test(name) && value.startsWith('../'),
  );
  const isSha256 = tree.length === 64;
  return {
    'core.repositoryformatversion': Number(isSha256),
    ...(isSha256 && {'extensions.objectformat': 'sha256'}),
    ...Object.fromEntries(Object.entries({...EXACT, 'core.bare': false}).filter(([name]) => isSet(name))),
    ...COPY_GIT_SETTINGS,
    ...(hasConfiguredHooks && hooksOff(Object.keys(HOOKS))),
    ...(!isSet('lfs.storage') && {'lfs.storage': path.join(commonDir, 'lfs')}),
    ...Object.fromEntries(nearbyRemotes.map(({value}) => [`url.${path.resolve(top, value!)}.insteadOf`, value])),
    'gc.auto': 0,
  };
}

/** The text of the copy's .git/config. */
export function configForCopy(source: Repository, settings: Setting[], tree: string): string {
  const overrides = overridesOf(source, settings, tree);
  const overridden = new Set(Object.keys(overrides).map((name) => name.toLowerCase()));
  // What the global config includes for the project's folder, it would not include for the copy's.
  const hasConditions = settings.some(({scope, name}) => scope === 'global' && name.startsWith('includeif.gitdir'));
  const scopes = ['local', 'worktree', ...(hasConditions ? ['global'] : [])];
  const kept = settings.filter(
    ({scope, name}) => scopes.includes(scope) && !NOT_FOR_COPY.test(name) && !overridden.has(name),
  );
  return configText(kept.map(({name, value}) => [name, value])) + asGitConfig(overrides);
}
