// Puts a question on the screen, with its reason, in a form that fits the terminal.
import {styleText} from 'node:util';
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
  /** What the user needs to know to answer, in lines that fit 80 columns. */
  why: string;
  /** Without one, Enter takes the first choice, and a program that does not know the question gives no answer. */
  default: Answer;
  choices?: Choice[];
  validate?(answer: string): true | string;
}

export type Ask = <Answer>(question: Question<Answer>) => Promise<Answer>;

const LONGEST_PAGE = 15;
/** For the reason, the question and the keys. */
const OTHER_ROWS = 6;

export const takeDefault: Ask = (question) => Promise.resolve(question.default);

export function asker(generator: Generator, flags: Flags): Ask {
  if (flags.yes) return takeDefault;
  return async <Answer>(question: Question<Answer>): Promise<Answer> => {
    const pageSize = Math.max(3, Math.min(LONGEST_PAGE, (process.stdout.rows || Infinity) - OTHER_ROWS));
    const choices = question.choices?.map((choice) => ({
      ...choice,
      checked: [question.default].flat().includes(choice.value as never),
    }));
    const more = choices && choices.length > pageSize ? ` (${choices.length} in all: scroll down)` : '';
    // The reason stands below the question until that is answered. Typing goes on a line of its own.
    const open = `\n${question.why.replace(/^/gm, '  ')}${choices ? '' : '\n '}`;
    const style = {
      message: (text: string, status: string) => styleText('bold', text) + (status === 'done' ? '' : more + open),
    };
    const answers = await generator.env.adapter.prompt([
      {...question, choices, pageSize, loop: false, theme: {style}},
    ] as never);
    return (answers as Record<string, Answer>)[question.name] ?? question.default;
  };
}
