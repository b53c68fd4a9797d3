// For the type bytes 0xc0 to 0xdf: how many bytes hold a length, and how many more always follow.
const lengthBytes = [0, 0, 0, 0, 1, 2, 4, 1, 2, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 2, 4, 2, 4]
const fixedBytes = [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 2, 3, 5, 9, 17, 0, 0, 0, 0, 0, 0, 0]

/**
 * Whether the bytes are exactly one MessagePack value. The decoder allocates each array at the length it claims, so
 * without this check a few kilobytes of false claims would take gigabytes.
 */
export const isOneValue = (data: Uint8Array): boolean => {
  let position = 0
  let owed = 1
  for (; owed > 0 && position < data.length; owed--) {
    const type = data[position++]!
    if (type < 0x80 || type >= 0xe0) continue
    if (type < 0x90) owed += 2 * (type & 0x0f)
    else if (type < 0xa0) owed += type & 0x0f
    else if (type < 0xc0) position += type & 0x1f
    else {
      let length = 0
      for (let i = 0; i < lengthBytes[type - 0xc0]!; i++) length = length * 256 + (data[position++] ?? 0)
      if (type >= 0xdc) owed += type >= 0xde ? 2 * length : length
      else position += length + fixedBytes[type - 0xc0]!
    }
  }
  return owed === 0 && position === data.length
}
