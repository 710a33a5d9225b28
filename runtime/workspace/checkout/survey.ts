// Before it can update the copy, the runner has to ask Git several things. So that Git can answer while Node starts,
// each run leaves those questions behind as a script, which the next pre-commit pipes into Node. The script only reads.
// Wherever an answer is missing or may be out of date, the runner asks Git itself.
import fs from 'node:fs';
import {STAGED_DIFF} from '../../event/changes.js';
import type {RunningHook} from '../../event/running-hook.js';
import {quoteSh} from '../../model/quote.js';
import {makeFolder, removePath} from '../../system/files.js';
import {REPOSITORY_VARIABLES, type Repository} from '../../system/git/git.js';
import {IS_WINDOWS} from '../../system/platform.js';
import {RUN} from '../../system/processes/runs.js';
import {storeRoot, surveyFile} from '../../system/store.js';
import {LIST_STRAYS, LIST_TOUCHED, READ_SETTINGS} from './checkout.js';
import {isLargeCopy} from './folder-record.js';
import {LIST_REFS} from './git-directory.js';
import {LIST_IGNORED} from '../surroundings/ignored-files.js';
import {CHECKSUM_BYTES} from '../../system/git/index-file.js';
import type {Copy} from './location.js';
import {readCopyState, stateSignatureOf} from './state.js';
import type {IndexSnapshot} from '../../system/git/user-index.js';

/** What each command printed. */
export type Survey = Partial<
  Record<'checksum' | 'staged' | 'treeChanges' | 'refs' | 'settings' | 'ignored' | 'touched' | 'strays', Buffer>
>;

type Question = [answer: keyof Survey, line: string];

const git = (args: string[]): string => `git ${quoteSh(args)}`;
const gitOrNothing = (args: string[]): string => `{ ${git(args)} || [ $? = 1 ]; }`;

/** Each line runs in the folder and with the variables that the one before has left. */
function questionsOn({top, gitDir}: Repository, copy: Copy, tree: string): Question[] {
  const sinceCopy = ['diff-index', '--cached', '--raw', '-z', '--no-renames', '--ignore-submodules=none', tree, '--'];
  const useGitDir = `unset ${REPOSITORY_VARIABLES.join(' ')} && export GIT_DIR=${quoteSh(gitDir)}`;
  const useCopy = `cd ${quoteSh(copy.top)} && export GIT_WORK_TREE=${quoteSh(copy.top)} GIT_INDEX_FILE=${quoteSh(copy.index)}`;
  const quick: Question[] = [
    ['checksum', `command -p tail -c ${CHECKSUM_BYTES} <"\${GIT_INDEX_FILE:-$githooks_git_dir/index}"`],
    ['staged', `cd ${quoteSh(top)} && ${git([...STAGED_DIFF, '--'])}`],
    ['treeChanges', git(sinceCopy)],
    ['refs', gitOrNothing(LIST_REFS)],
    ['settings', `${useGitDir} && ${gitOrNothing(READ_SETTINGS)}`],
  ];
  const onEveryFile: Question[] = [
    ['ignored', `GIT_WORK_TREE=${quoteSh(top)} ${git(LIST_IGNORED)}`],
    ['touched', `${useCopy} && ${git(LIST_TOUCHED)}`],
    ['strays', git(LIST_STRAYS)],
  ];
  // In a large copy those outlast Node's start, and the runner is quicker, since it asks them side by side.
  return isLargeCopy(copy) ? quick : [...quick, ...onEveryFile];
}

/** `run` is the one that wrote it. Its name follows each whole answer, between zero bytes. */
function surveyScript(questions: Question[], copy: Copy, run: string): string {
  const lines = questions.map(([, line]) => `${line} && printf '\\0%s\\0' ${run}`);
  // Within braces, a script that is cut short does not parse.
  return `# ${run} left the private copy in the state ${stateSignatureOf(copy)}\n{\n${lines.join(' &&\n')}\n}\n`;
}

function presentQuestions(repository: Repository, copy: Copy): Question[] {
  const state = readCopyState(copy);
  return state && fs.existsSync(copy.index) ? questionsOn(repository, copy, state.tree) : [];
}

/** Call it last of all under the copy's lock. */
export function leaveSurveyScript({repository, byHand}: RunningHook, copy: Copy): void {
  // On Windows, sh is slow to start programs. A run by hand may be in a clone without our hooks.
  if (IS_WINDOWS || byHand) return;
  try {
    const questions = presentQuestions(repository, copy);
    makeFolder(storeRoot(repository.gitDir));
    if (questions.length > 0) fs.writeFileSync(surveyFile(repository), surveyScript(questions, copy, RUN));
  } catch {
    // Without it, the next run is only slower.
  }
}

function splitAnswers(output: Buffer, run: string): Buffer[] {
  const mark = `\0${run}\0`;
  const answers: Buffer[] = [];
  for (let start = 0, end; (end = output.indexOf(mark, start)) !== -1; start = end + mark.length) {
    answers.push(output.subarray(start, end));
  }
  return answers;
}

function readAnswers(repository: Repository, copy: Copy): Survey {
  try {
    const output = fs.fstatSync(0).isFIFO() ? fs.readFileSync(0) : Buffer.alloc(0);
    const script = fs.readFileSync(surveyFile(repository), 'utf8');
    const run = script.split(' ', 2)[1]!;
    const questions = presentQuestions(repository, copy);
    // It differs after a move, an upgrade or damage.
    if (script !== surveyScript(questions, copy, run)) return {};
    return Object.fromEntries(splitAnswers(output, run).map((answer, at) => [questions[at]![0], answer]));
  } catch {
    return {};
  }
}

/**
 * Call it first of all under the copy's lock. Every run that takes the lock removes the script.
 * So if the one that gave the answers is still there, no run has touched the copy since they were given.
 */
export function takeSurvey({repository, isSurveyed}: RunningHook, copy: Copy): Survey {
  const survey = isSurveyed ? readAnswers(repository, copy) : {};
  removePath(surveyFile(repository));
  return survey;
}

/** Drops the answers on the user's index, unless it is the very one that they were read from. */
export function surveyFor({checksum}: IndexSnapshot, survey: Survey): Survey {
  const isSameIndex = checksum !== undefined && survey.checksum?.equals(checksum);
  return isSameIndex ? survey : {...survey, staged: undefined, treeChanges: undefined};
}
