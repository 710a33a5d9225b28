// What both generators do around their questions: read, plan, write, install and report.
import fs from 'node:fs';
import path from 'node:path';
import Generator from 'yeoman-generator';
import yosay from 'yosay';
import {VERSION} from '../runtime/model/formats.js';
import {useWording} from '../runtime/model/wording.js';
import {isStandalone} from '../runtime/system/grunt-project.js';
import {assertReadable} from '../src/core/plan/answers.js';
import {usage, type Command, type Flags} from '../src/core/flags.js';
import {planRemoval} from '../src/core/plan/removal.js';
import {assertSupported, planSetup, type Facts, type Plan} from '../src/core/plan/plan.js';
import {packagesOf, readPresent, type Present} from '../src/core/setup/present.js';
import {explain, Problem} from '../src/core/problem.js';
import {changeLines, diffOf} from '../src/core/plan/report.js';
import {wordingOfShape, type Shape} from '../src/core/setup/shape.js';
import type {Assets, Snapshot, Wishes} from '../src/core/setup/snapshot.js';
import {catalogueOf} from '../src/core/setup/tasks.js';
import {adviceFor} from '../src/core/tools/defaults.js';
import {readAssets} from '../src/project/assets.js';
import {uninstall} from '../src/project/install.js';
import {finishImport} from '../src/project/other-managers.js';
import {polishWritten} from '../src/project/polish.js';
import {findRoot, ourFiles, readProject} from '../src/project/read.js';
import {undoUnfinished, writeChanges} from '../src/project/write.js';
import {conclude, print, type Work} from './conclusion.js';
import {flagsOf, isComposed, refreshMemory} from './invocation.js';
import {asker, takeDefault} from './prompting.js';
import {askShape, type Interview} from './questions.js';

/** Gives nothing to have the whole scaffold removed. */
type Interviewer = (context: Interview) => Promise<Wishes | undefined>;

const PATIENCE_MS = 400;

function noticeOfLoading(gruntfile: string): () => void {
  const notice = setTimeout(() => process.stderr.write(`Loading ${gruntfile} to find its tasks...\n`), PATIENCE_MS);
  return () => clearTimeout(notice);
}

async function takeSnapshot(root: string, assets: Assets, flags: Flags): Promise<Snapshot> {
  try {
    if (!flags['dry-run'] && undoUnfinished(root))
      print('An earlier run was killed while it wrote. Its changes were undone.');
    return await readProject(root, assets, noticeOfLoading);
  } catch (error) {
    if (error instanceof Problem) throw error;
    // yo takes an error's code for the exit status, and crashes on one such as "EACCES".
    throw new Problem(
      `could not read the project: ${explain(error)}`,
      'Mend that path, and run this again. Nothing was written.',
    );
  }
}

function factsOf(snapshot: Snapshot, present: Present, shape: Shape): Facts {
  const withTasks = shape.standalone ? {...snapshot, gruntfile: undefined, loaded: undefined} : snapshot;
  const catalogue = catalogueOf(withTasks, present.packageJson);
  return {snapshot, present, shape, catalogue, advice: adviceFor(snapshot, present.packageJson, catalogue)};
}

/** Yeoman runs only a class's own methods, so each subclass calls these. */
export abstract class HooksGenerator extends Generator {
  protected abstract readonly command: Command;
  #makePlan?: () => Promise<Work>;
  #work?: Work;

  /** Yeoman would put a line about its own run loop above each of our errors. */
  override readonly log: Generator['log'] = new Proxy(this.env.adapter.log, {
    get: (log, name) => (name === 'error' ? () => log : Reflect.get(log, name)),
  });

  override help(): string {
    return usage(this.command);
  }

  /** Yeoman's version reads package.json, and would fail on a broken one before we can name the line. */
  override determineAppname(): string {
    return path.basename(this.destinationRoot());
  }

  /** Yeoman reads .yo-rc.json as it starts. We never use its copy, and name the line of a broken one ourselves. */
  override _getStorage(): ReturnType<Generator['_getStorage']> {
    return this.createStorage('.yo-rc.unused.json');
  }

  protected async start(greeting: string, interview: Interviewer): Promise<void> {
    const flags = flagsOf(this, this.command);
    if (flags.version) return print(VERSION);
    if (isComposed(this)) {
      // A bad option is refused now, before the parent has written anything either.
      assertReadable(flags);
      this.#makePlan = () => this.#plan(flags, interview);
      return;
    }
    const hasNoGrunt = flags.standalone ?? isStandalone(this.destinationRoot());
    if (!flags['dry-run']) this.log.writeln(yosay(hasNoGrunt ? greeting.replace('Grunt ', '') : greeting));
    this.#work = await this.#plan(flags, interview);
  }

  /** Under a parent, we plan only once Yeoman has put its files on disk, where Grunt can load them. */
  protected async write(): Promise<void> {
    const makePlan = this.#makePlan;
    if (makePlan) this.env.queueTask('environment:conflicts', async () => this.#write((this.#work = await makePlan())));
    else if (this.#work) await this.#write(this.#work);
  }

  protected async finish(): Promise<void> {
    const work = this.#work;
    if (!work) return;
    await conclude(work, fs.realpathSync(this.destinationRoot()), async (wishes) => {
      const amended = await this.#plan(work.flags, () => Promise.resolve(wishes));
      await writeChanges(amended.facts.snapshot.root, amended.changes);
      await this.#polish(amended);
      return amended;
    });
  }

  async #plan(flags: Flags, interview: Interviewer): Promise<Work> {
    useWording({manager: 'npm'});
    const assets = readAssets();
    const folder = fs.realpathSync(this.destinationRoot());
    const snapshot = await takeSnapshot(isComposed(this) ? folder : findRoot(folder), assets, flags);
    const present = readPresent(snapshot);
    if (!flags.remove) assertSupported(snapshot);
    const ask = asker(this, flags);
    const shape = await askShape({snapshot, present, flags, ask: this.command === 'app' ? ask : takeDefault});
    useWording(wordingOfShape(shape, snapshot, present.packageJson));
    const facts = factsOf(snapshot, present, shape);
    const preview = (wishes: Wishes): Plan => planSetup(facts, wishes, assets);
    const wishes = await interview({...facts, flags, ask, preview});
    const plan = wishes ? preview(wishes) : planRemoval(snapshot, facts.present, ourFiles(assets));
    return {facts, flags, plan, changes: plan.draft.changes(), wishes};
  }

  async #write(work: Work): Promise<void> {
    const {facts, flags, plan, changes, wishes} = work;
    const {snapshot} = facts;
    if (flags['dry-run'])
      return void process.stdout.write(`${changes.length > 0 ? diffOf(changes) : 'Nothing would change.'}\n`);
    await writeChanges(snapshot.root, changes);
    print(changes.length > 0 ? changeLines(changes).join('\n') : 'No file needs to change.');
    for (const name of plan.imported?.reminders ?? []) fs.chmodSync(path.join(snapshot.root, name), 0o755);
    if (plan.imported) plan.draft.notes.push(...finishImport(snapshot, plan.imported));
    if (!wishes) await uninstall(snapshot);
    await this.#polish(work);
  }

  async #polish(work: Work): Promise<void> {
    const {snapshot, present} = work.facts;
    work.changes = await polishWritten(snapshot, packagesOf(present.packageJson), work.changes);
    if (isComposed(this)) refreshMemory(this, snapshot.root, work.changes);
  }
}
