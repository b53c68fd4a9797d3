/* oxlint-disable no-control-regex -- control characters are what these rules refuse */

/** The server's default control line of 4,096 bytes holds subject, reply subject or queue group, and sizes. */
export const maxSubjectBytes = 4000

const forbidden = /[\x00-\x20\x7f]/
const ordinary = /^[^\x00-\x20\x7f*>.]+(?:\.[^\x00-\x20\x7f*>.]+)*$/

/** What keeps text from being a subject, if anything does. */
export const subjectProblem = (subject: string, wildcards: boolean): string | undefined => {
  // The pattern keeps a backtracking entry for each token, so very long text goes the slow way.
  if (subject.length <= maxSubjectBytes && ordinary.test(subject)) return undefined
  if (subject === "") return "it is empty"
  if (forbidden.test(subject)) return "it holds a space or a control character"
  const tokens = subject.split(".")
  if (tokens.includes("")) return "it has an empty token"
  if (!wildcards) {
    return tokens.includes("*") || tokens.includes(">") ? "wildcards only work for subscribing" : undefined
  }
  return tokens.slice(0, -1).includes(">") ? `">" can only be the last token` : undefined
}
