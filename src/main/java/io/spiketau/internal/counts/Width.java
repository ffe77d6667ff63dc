package io.spiketau.internal.counts;

import java.util.function.IntConsumer;

/**
 * How a row's counts are packed into longs: each has a lane, and the first has the lowest. Adding
 * two words adds all their lanes at once. A lane may overflow or go below zero on the way, since
 * the carries cancel if every lane ends within its range.
 *
 * <p>A stored count leaves its lane's top bit clear, so that {@link PairScreen} can carry into it.
 */
enum Width {
  BYTE(3),
  SHORT(4),
  INT(5);

  static final int COUNT = values().length;

  /** The logarithm of a lane's bits. */
  final int bitsLog;

  /** The logarithm of a word's lanes. */
  final int lanesLog;

  /** The largest count, which is also the mask of a count in the lowest lane. */
  final int most;

  /**
   * A row whose sum has fallen to this is made narrower. That leaves a quarter of the narrower lane
   * to spare, so that a sum that wavers does not repack its row at each hop.
   */
  final int narrowsAt;

  /** The top bit of every lane. */
  final long topBits;

  Width(int bitsLog) {
    this.bitsLog = bitsLog;
    lanesLog = 6 - bitsLog;
    int bits = 1 << bitsLog;
    most = (int) ((1L << (bits - 1)) - 1);
    narrowsAt = bits == Byte.SIZE ? -1 : (3 << (bits / 2 - 3)) - 1;
    topBits = Long.divideUnsigned(-1, (1L << bits) - 1) << (bits - 1);
  }

  static Width holding(long count) {
    return count <= BYTE.most ? BYTE : count <= SHORT.most ? SHORT : INT;
  }

  /** The logarithm of a lane's bytes, which numbers the widths from 0. */
  int bytesLog() {
    return bitsLog - 3;
  }

  int wordsFor(int counts) {
    return (counts + (1 << lanesLog) - 1) >> lanesLog;
  }

  // Java takes the distance of a shift modulo 64, which leaves the lane's place in its word.

  int get(long[] words, int index) {
    return (int) (words[index >> lanesLog] >>> (index << bitsLog)) & most;
  }

  void add(long[] words, int index, long amount) {
    words[index >> lanesLog] += amount << (index << bitsLog);
  }

  /** Adds or subtracts eight counts of a byte each, from an index that is a multiple of eight. */
  void addBytes(long[] words, int index, long bytes, long sign) {
    if (this == BYTE) {
      words[index >> 3] += sign * bytes;
    } else if (this == SHORT) {
      words[index >> 2] += sign * asShorts(bytes & 0xffff_ffffL);
      words[(index >> 2) + 1] += sign * asShorts(bytes >>> Integer.SIZE);
    } else {
      for (int k = 0; k < 4; k++) {
        long two = bytes >>> (k * Short.SIZE);
        words[(index >> 1) + k] += sign * ((two & 0xff) | (two & 0xff00) << 24);
      }
    }
  }

  /** Clears the lanes that follow the first {@code counts} in the last word that holds any. */
  void clearAfter(long[] words, int counts) {
    if (counts > 0) {
      words[(counts - 1) >> lanesLog] &= -1L >>> -(counts << bitsLog);
    }
  }

  /** Visits the index of each count that is {@code least} or more, which must be above 0. */
  void forEachAtLeast(long[] words, int least, IntConsumer visitor) {
    // Such a count, and no other, carries into its lane's top bit.
    long lift = least > most ? 0 : (topBits >>> ((1 << bitsLog) - 1)) * (most + 1L - least);
    for (int at = 0; at < words.length; at++) {
      for (long marks = (words[at] + lift) & topBits; marks != 0; marks &= marks - 1) {
        visitor.accept((at << lanesLog) + (Long.numberOfTrailingZeros(marks) >> bitsLog));
      }
    }
  }

  void unpack(long[] words, int counts, int[] into, int at) {
    int index = 0;
    if (this == BYTE) {
      for (; index < counts - 7; index += 8) {
        long word = words[index >> 3];
        unpackFour(word, Byte.SIZE, Byte.MAX_VALUE, into, at + index);
        unpackFour(word >>> Integer.SIZE, Byte.SIZE, Byte.MAX_VALUE, into, at + index + 4);
      }
    } else if (this == SHORT) {
      for (; index < counts - 3; index += 4) {
        unpackFour(words[index >> 2], Short.SIZE, Short.MAX_VALUE, into, at + index);
      }
    }
    for (; index < counts; index++) {
      into[at + index] = get(words, index);
    }
  }

  private static long asShorts(long fourBytes) {
    long pairs = (fourBytes | fourBytes << 16) & 0x0000_ffff_0000_ffffL;
    return (pairs | pairs << 8) & 0x00ff_00ff_00ff_00ffL;
  }

  private static void unpackFour(long word, int bits, int mask, int[] into, int at) {
    into[at] = (int) word & mask;
    into[at + 1] = (int) (word >>> bits) & mask;
    into[at + 2] = (int) (word >>> (2 * bits)) & mask;
    into[at + 3] = (int) (word >>> (3 * bits)) & mask;
  }
}
