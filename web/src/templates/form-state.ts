/** Only what has been typed. The other questions show their defaults, which follow these. */
export interface FormState {
  answers: Map<string, string | string[]>;
  /** Single keys of the questions whose answers are objects, and Packman's flags. */
  parts: Map<string, string>;
  /** Until the user tries to go on, a question without an answer is no mistake. */
  wasTried: boolean;
}
