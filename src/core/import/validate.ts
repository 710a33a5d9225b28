// Makes sure that `grunt githooks` will accept the tasks, before the old tool is given up for them.
import {Fields} from '../../../runtime/model/config/fields.js';
import {matcherOf} from '../../../runtime/model/globs/match.js';
import {defaultsOf, readTaskList} from '../../../runtime/model/config/task-list.js';
import {Problem} from '../problem.js';
import {Unconvertible, type ImportedLine} from './step.js';

export function validated(steps: ImportedLine[], prefix: string): ImportedLine[] {
  for (const {file, was, task} of steps.filter((step) => step.task)) {
    if (JSON.stringify(task).includes('<%'))
      throw new Unconvertible(file, `${was} holds <%, which Grunt would run as code`);
    try {
      const fields = new Fields('', {tasks: [task]});
      matcherOf(readTaskList(fields, 'tasks', defaultsOf(fields)).tasks[0]!.files, prefix);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      throw new Unconvertible(file, `${was}: ${error.message.replace(/^, task 1: |\.?\n.*/gs, '')}`);
    }
  }
  return steps;
}
