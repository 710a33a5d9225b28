// `grunt githooks-restore`: puts back the files that a hook has replaced.
import {
  listRestorePoints,
  readRestorePoint,
  RESTORE_TASK,
  saveRestorePoint,
  type RestorePoint,
  type SavedFile,
} from '../hand-back/restore-points.js';
import {replaceWorkingFiles, type Replacement} from '../hand-back/working-files.js';
import type {FrontEnd} from '../install/front-end.js';
import {listSome, Problem} from '../model/problem.js';
import {ownCommand} from '../model/wording.js';
import {locateProject, type Repository} from '../system/git/git.js';
import {isSameContent, readContent} from '../workspace/effects/file-versions.js';

export interface RestoreRequest {
  /** The point's number, or nothing for the latest. */
  given: string;
  wantsList: boolean;
  wantsStaged: boolean;
}

const howToList = (): string => `To see the restore points: ${ownCommand('restore')} --list`;
const NO_POINTS = 'no hook has replaced a file here, so there is nothing to restore.';

const namesIn = (files: {name: string}[]): string => listSome([...new Set(files.map(({name}) => name))]);

function describePoint(file: string, position: number): string {
  const number = String(position + 1).padStart(2);
  const point = readRestorePoint(file);
  if (!point) return `${number}  damaged`;
  // Swedish dates read as in ISO 8601, in the local time zone.
  const time = new Date(point.time).toLocaleString('sv');
  return `${number}  ${time}  before ${point.cause}: ${namesIn(point.files)}`;
}

/** Without a number, it is the latest point that a hook saved. */
function choosePoint(points: string[], given: string): {number: number; point: RestorePoint} {
  if (points.length === 0) throw new Problem(NO_POINTS);
  const latest = (): number => points.findIndex((file) => readRestorePoint(file)?.cause !== RESTORE_TASK) + 1;
  const number = given === '' ? latest() : Number(/^\d+$/.exec(given)?.[0]);
  const file = points[number - 1];
  if (!file && given === '') throw new Problem('every restore point comes from an earlier restore.', howToList());
  if (!file) throw new Problem(`there is no restore point "${given}". Choose from 1 to ${points.length}.`, howToList());
  const point = readRestorePoint(file);
  if (!point) throw new Problem(`restore point ${number} is damaged, and nothing was changed: ${file}`, howToList());
  return {number, point};
}

/** A staged version, where there is one, takes the place of the working file's. */
function versionsToRestore({files}: RestorePoint, wantsStaged: boolean): SavedFile[] {
  const from = (wanted: SavedFile['origin']): SavedFile[] => files.filter(({origin}) => origin === wanted);
  const chosen = wantsStaged ? [...from('working'), ...from('staged')] : from('working');
  return [...new Map(chosen.map((file) => [file.name, file])).values()];
}

function planRestore({top}: Repository, files: SavedFile[]): Replacement[] {
  return files.flatMap(({name, content}) => {
    const from = readContent(top, name);
    if (from !== 'other') return isSameContent(from, content) ? [] : {name, from, to: content};
    throw new Problem(
      `nothing was restored: a folder or a link stands in the way of ${name}.`,
      'Move it aside, and try again.',
    );
  });
}

export async function restoreFiles(
  frontEnd: FrontEnd,
  {given, wantsList, wantsStaged}: RestoreRequest,
): Promise<boolean> {
  const repository = locateProject(process.cwd())?.repository;
  if (!repository) throw new Problem('this folder is not in a Git repository.', 'Run it in the project.');
  const points = listRestorePoints(repository);
  if (wantsList) {
    const lines = [...points.map(describePoint), `To put one back: ${ownCommand('restore', 'NUMBER')}`];
    frontEnd.print(points.length > 0 ? lines.join('\n') : `githooks: ${NO_POINTS}`);
    return true;
  }

  const {number, point} = choosePoint(points, given);
  const plan = planRestore(repository, versionsToRestore(point, wantsStaged));
  const replaced = plan.map(({name, from}): SavedFile => ({name, origin: 'working', content: from}));
  saveRestorePoint(repository, RESTORE_TASK, replaced);
  const leftAlone = await replaceWorkingFiles(repository, plan);
  if (leftAlone.length > 0) throw new Problem(`${listSome(leftAlone)} changed meanwhile, and stayed.`, 'Try again.');

  if (plan.length === 0) frontEnd.confirm(`Your files are already as in restore point ${number}. ${howToList()}`);
  else frontEnd.confirm(`Restored ${namesIn(plan)}. To undo this: ${ownCommand('restore', 1)}`);
  const staged = point.files.filter(({origin}) => origin === 'staged');
  if (staged.length > 0 && !wantsStaged) {
    const command = `${ownCommand('restore', plan.length > 0 ? number + 1 : number)} --staged`;
    frontEnd.confirm(`Other text was staged for ${namesIn(staged)}. To have that instead: ${command}`);
  }
  return true;
}
