// What `githooks:ci` and `githooks:agent` do around their own plans: choose, write and report.
import fs from 'node:fs';
import path from 'node:path';
import {VERSION} from '../runtime/model/formats.js';
import {quoteForPeople} from '../runtime/model/quote.js';
import {locateProject, type Project} from '../runtime/system/git/git.js';
import {hasScaffold} from '../runtime/system/grunt-project.js';
import type {Draft} from '../src/core/draft.js';
import type {Flags} from '../src/core/flags.js';
import {INTEGRATIONS, type Kind, type Site} from '../src/core/plan/integrations/places.js';
import {changeLines, diffOf} from '../src/core/plan/report.js';
import {Problem, suggest} from '../src/core/problem.js';
import {packagesOf, readPresent} from '../src/core/setup/present.js';
import {slotsOf} from '../src/core/setup/section.js';
import {readAssets} from '../src/project/assets.js';
import {draftFor, isAdded, namesInUse, siteOf} from '../src/project/integrations.js';
import {polishWritten} from '../src/project/polish.js';
import {findRoot, readProject} from '../src/project/read.js';
import {undoUnfinished, writeChanges} from '../src/project/write.js';
import {HooksGenerator} from './base.js';
import {print} from './conclusion.js';
import {flagsOf, isComposed, refreshMemory} from './invocation.js';
import {asker, type Ask} from './prompting.js';

export interface Request {
  /** The service or agent. */
  name: string;
  flags: Flags;
  ask: Ask;
  project: Project;
  site: Site;
  draft: Draft;
  /** The hooks that the project has. Empty for `--remove`, which must work without any. */
  hooks: string[];
}

const NOUNS = {ci: 'service', agent: 'agent'};

async function askName(kind: Kind, flags: Flags, ask: Ask, likely: string[]): Promise<string> {
  const [noun, names] = [NOUNS[kind], Object.keys(INTEGRATIONS[kind])];
  if (flags.name === undefined && flags.yes && likely.length !== 1)
    throw new Problem(`name the ${noun}, as in yo githooks:${kind} ${names[0]}`, suggest('', names));
  const choices = names.map((value) => ({value, name: INTEGRATIONS[kind][value]!.title}));
  const why = 'To have several, run this once for each.';
  const question = {type: 'select', name: noun, message: `Which ${noun}?`, why, choices} as const;
  const name = flags.name?.toLowerCase() ?? (await ask({...question, default: likely[0] ?? names[0]!}));
  if (names.includes(name)) return name;
  throw new Problem(`unknown ${noun} "${flags.name}".`, suggest(name, names));
}

export abstract class IntegrationGenerator extends HooksGenerator {
  protected abstract override readonly command: Kind;

  /** Fills the draft, and gives what to tell the user once it is written. Yeoman runs each method that has no "_". */
  protected abstract _plan(request: Request): Promise<string>;

  /** Under a parent, we start only once Yeoman has put its files on disk. */
  protected async integrate(): Promise<void> {
    const flags = flagsOf(this, this.command);
    if (flags.version) print(VERSION);
    else if (isComposed(this)) this.env.queueTask('environment:conflicts', () => this.#apply(flags));
    else await this.#apply(flags);
  }

  async #apply(flags: Flags): Promise<void> {
    const cwd = fs.realpathSync(this.destinationRoot());
    const project = locateProject(isComposed(this) ? cwd : findRoot(cwd));
    if (!project)
      throw new Problem('this folder is not in a Git repository.', 'Run `git init`, and then `yo githooks`.');
    if (!flags.remove && !hasScaffold(project.dir))
      throw new Problem('this project has no hooks set up.', 'Run `yo githooks` first. Nothing was written.');
    const [kind, {top}, site, ask] = [this.command, project.repository, siteOf(project), asker(this, flags)];
    const likely = namesInUse(kind, top).filter((name) => !flags.remove || isAdded(kind, name, site, top));
    const name = await askName(kind, flags, ask, likely);

    if (!flags['dry-run']) undoUnfinished(top);
    const snapshot = flags.remove ? undefined : await readProject(project.dir, readAssets(), () => () => {});
    const present = snapshot && readPresent(snapshot);
    const hooks = slotsOf(present?.section ?? {}).map(({hook}) => hook);
    const draft = draftFor(kind, name, site, top);
    const summary = await this._plan({name, flags, ask, project, site, draft, hooks});
    let changes = draft.changes();
    if (flags['dry-run']) return print(changes.length > 0 ? diffOf(changes) : 'Nothing would change.');

    await writeChanges(top, changes);
    // An agent's settings are edited in their own style, so that --remove can give them back.
    if (present && kind === 'ci')
      changes = await polishWritten({...snapshot, root: top}, packagesOf(present.packageJson), changes);
    if (isComposed(this)) refreshMemory(this, top, changes);
    if (changes.length === 0) return print('No file needs to change.');
    const paths = changes.map((change) => quoteForPeople(path.relative(cwd, path.join(top, change.name))));
    const closing = flags.remove ? [] : ['', ...draft.notes, summary, `Commit these:\n  git add ${paths.join(' ')}`];
    print([...changeLines(changes), ...closing].join('\n'));
  }
}
