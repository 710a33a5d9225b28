// Puts a question on the screen, with its reason, in a form that fits the terminal.
import type Generator from 'yeoman-generator';
import type {Flags} from '../src/core/flags.js';

export interface Choice {
  name: string;
  value: string;
  short?: string;
}

export interface Question<Answer> {
  type: 'checkbox' | 'select' | 'confirm' | 'input';
  name: string;
  message: string;
  /** Why the answer matters, in one line. */
  why: string;
  default: Answer;
  choices?: Choice[];
  validate?(answer: string): true | string;
}

export type Ask = <Answer>(question: Question<Answer>) => Promise<Answer>;

const LONGEST_PAGE = 15;
/** For the reason, the question and the keys. */
const OTHER_ROWS = 6;

export function asker(generator: Generator, flags: Flags): Ask {
  return async <Answer>(question: Question<Answer>): Promise<Answer> => {
    if (flags.yes) return question.default;
    const pageSize = Math.max(3, Math.min(LONGEST_PAGE, (process.stdout.rows || Infinity) - OTHER_ROWS));
    const choices = question.choices?.map((choice) => ({
      ...choice,
      checked: [question.default].flat().includes(choice.value as never),
    }));
    const more = choices && choices.length > pageSize ? ` (${choices.length} in all: scroll down for more)` : '';
    // The reason comes first, so that the answer follows the question on its line.
    const message = `${question.why}\n  ${question.message}${more}`;
    const answers = await generator.env.adapter.prompt([
      {...question, message, choices, pageSize, loop: false},
    ] as never);
    return (answers as Record<string, Answer>)[question.name] ?? question.default;
  };
}
