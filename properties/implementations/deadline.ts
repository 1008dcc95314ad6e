/** A timer that polls input once more at its end, since what it waits for may have come while this process was busy. */
export function setDeadline(onExpiry: () => void, ms: number): NodeJS.Timeout {
  return setTimeout(() => setImmediate(onExpiry), ms);
}
