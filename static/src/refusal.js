// The one kind of error that the page shows to the user.

/** What the server refused, or that it could not be asked. */
export class Refusal extends Error {
  /** @param {string} code @param {string} message */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}
