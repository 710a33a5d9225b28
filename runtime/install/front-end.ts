// What the commands need of the program that the user typed them into.
import type {Binding} from '../model/config/bindings.js';
import {Problem} from '../model/problem.js';

export interface FrontEnd {
  /** The project's folder. */
  dir: string;
  /** From --dest. */
  dest?: string;
  /** The `githooks` section, as the project has it now. */
  readSection(): unknown;
  print(line: string): void;
  confirm(line: string): void;
  warn(line: string): void;
  /** Every name that Grunt may run for these tasks. */
  namesWithin(gruntTasks: string[]): string[];
  /** For the doctor: what is wrong with the Grunt tasks of a binding. */
  gruntFaults(binding: Binding): Problem[];
}
