import { shallowRef } from "vue";

export interface Question {
  title: string;
  text: string;
  /** What the button that agrees says. */
  action: string;
}

export const openQuestion = shallowRef<Question & { answer(isAgreed: boolean): void }>();

/** Asks before something that cannot be undone. */
export function confirm(question: Question): Promise<boolean> {
  openQuestion.value?.answer(false);
  return new Promise((resolve) => {
    const answer = (isAgreed: boolean): void => {
      openQuestion.value = undefined;
      resolve(isAgreed);
    };
    openQuestion.value = { ...question, answer };
  });
}
