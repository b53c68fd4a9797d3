/** Cuts pieces of any size into chunks of one size. It holds one chunk at most. */
export class Chunker {
  readonly #size: number
  #partial: Uint8Array | undefined
  #filled = 0

  constructor(size: number) {
    this.#size = size
  }

  /** The chunks that this piece completes. They are copies, so the source may use its buffer again. */
  *push(piece: Uint8Array): Generator<Uint8Array> {
    for (let offset = 0; offset < piece.length;) {
      const chunk = (this.#partial ??= new Uint8Array(this.#size))
      const part = piece.subarray(offset, offset + this.#size - this.#filled)
      chunk.set(part, this.#filled)
      offset += part.length
      this.#filled += part.length
      if (this.#filled === this.#size) {
        this.#partial = undefined
        this.#filled = 0
        yield chunk
      }
    }
  }

  /** The last, short chunk, if there is one. */
  rest(): Uint8Array | undefined {
    return this.#partial?.subarray(0, this.#filled)
  }
}
