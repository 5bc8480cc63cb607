// What the form's page and the extension say to each other: a call of the form's API, and its answer.

export interface FormCall {
  readonly id: number;
  readonly method: string;
  readonly path: string;
  readonly body?: string | undefined;
}

export interface FormAnswer {
  readonly id: number;
  readonly status: number;
  readonly body: string;
}
