/** A timer that is set for longer than this fires at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;
