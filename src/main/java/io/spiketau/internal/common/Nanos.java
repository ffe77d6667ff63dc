package io.spiketau.internal.common;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times as whole nanoseconds. Decimal text is converted exactly, never through a double. */
public final class Nanos {
  public static final long MICROSECOND = 1_000;
  public static final long MILLISECOND = 1_000_000;
  public static final long SECOND = 1_000_000_000;
  public static final long MINUTE = 60 * SECOND;
  public static final long HOUR = 60 * MINUTE;

  /** No time lies further from zero, so the difference of two times fits a long. */
  public static final long FURTHEST = 4_000_000_000L * SECOND;

  /** Stands for every value beyond {@link #FURTHEST}, with the value's sign. */
  public static final long TOO_FAR = FURTHEST + 1;

  private static final int SECOND_DIGITS = 9;
  private static final int LONGEST_NUMBER = 1000;

  /** A sign, a point and the 19 digits of a long. */
  private static final int SECONDS_CHARACTERS = 21;

  private static final long[] POWERS_OF_TEN = powersOfTen();
  private static final Pattern DURATION = Pattern.compile("(\\d+\\.?\\d*)(us|ms|s|min|h)");

  private Nanos() {}

  public static boolean isInRange(long nanos) {
    return -FURTHEST <= nanos && nanos <= FURTHEST;
  }

  /** As {@link #ofDecimal}, for a number of seconds. */
  public static long ofSeconds(char[] text, int offset, int length) {
    return ofDecimal(text, offset, length, SECOND_DIGITS);
  }

  /**
   * A decimal number times 10^{@code shift} (9 for seconds, 6 for ms, 3 for us), rounded half to
   * even, or plus or minus {@link #TOO_FAR}.
   *
   * @throws NumberFormatException if the text is no decimal number
   */
  public static long ofDecimal(char[] text, int offset, int length, int shift) {
    int end = offset + length;
    boolean negative = length > 0 && text[offset] == '-';
    long mantissa = 0;
    int digits = 0;
    int point = -1;
    for (int at = negative ? offset + 1 : offset; at < end; at++) {
      char c = text[at];
      if (c >= '0' && c <= '9' && digits < 18) {
        mantissa = mantissa * 10 + (c - '0');
        digits++;
      } else if (c == '.' && point < 0) {
        point = digits;
      } else {
        return ofUnusualDecimal(new String(text, offset, length), shift);
      }
    }
    if (digits == 0) {
      throw new NumberFormatException("no digits");
    }
    long nanos = scaled(mantissa, shift - (point < 0 ? 0 : digits - point));
    return negative ? -nanos : nanos;
  }

  /** Rounded half to even, or plus or minus {@link #TOO_FAR}. */
  public static long rounded(BigDecimal nanos) {
    // Judged by digits first: rounding 1e-999999 would build a number of a million digits.
    long wholeDigits = (long) nanos.precision() - nanos.scale();
    if (nanos.signum() == 0 || wholeDigits < 0) {
      return 0;
    }
    if (wholeDigits > 19 || nanos.abs().compareTo(BigDecimal.valueOf(TOO_FAR)) >= 0) {
      return nanos.signum() * TOO_FAR;
    }
    return nanos.setScale(0, RoundingMode.HALF_EVEN).longValueExact();
  }

  /**
   * Reads a duration such as {@code 10ms}; a very long one gives {@link #TOO_FAR}.
   *
   * @throws InputException with a sentence that the caller puts the place in front of
   */
  public static long ofDuration(String text) {
    Matcher match = DURATION.matcher(text);
    if (text.length() > LONGEST_NUMBER || !match.matches()) {
      throw new InputException(
          Text.quoted(text)
              + " is not a duration; write a number and its unit (us, ms, s, min or h), as in 10ms");
    }
    long unit =
        switch (match.group(2)) {
          case "us" -> MICROSECOND;
          case "ms" -> MILLISECOND;
          case "s" -> SECOND;
          case "min" -> MINUTE;
          default -> HOUR;
        };
    return rounded(new BigDecimal(match.group(1)).multiply(BigDecimal.valueOf(unit)));
  }

  /** The exact duration text that {@link #ofDuration} reads back, such as {@code 2.5ms}. */
  public static String asDuration(long nanos) {
    long size = Math.abs(nanos);
    if (size >= SECOND || size == 0) {
      return plain(nanos, 9) + "s";
    }
    return size >= MILLISECOND ? plain(nanos, 6) + "ms" : plain(nanos, 3) + "us";
  }

  /** Exact seconds with at least one decimal, such as {@code 12.0} or {@code -0.043}. */
  public static String asSeconds(long nanos) {
    long size = Math.abs(nanos);
    int fraction = (int) (size % SECOND);
    int decimals = SECOND_DIGITS;
    for (; decimals > 1 && fraction % 10 == 0; decimals--) {
      fraction /= 10;
    }
    char[] text = new char[SECONDS_CHARACTERS];
    int first = text.length;
    for (; decimals > 0; decimals--, fraction /= 10) {
      text[--first] = (char) ('0' + fraction % 10);
    }
    text[--first] = '.';
    long whole = size / SECOND;
    do {
      text[--first] = (char) ('0' + whole % 10);
      whole /= 10;
    } while (whole > 0);
    if (nanos < 0) {
      text[--first] = '-';
    }
    return new String(text, first, text.length - first);
  }

  /** The first edge of a bin at or after the time, as a bin index. */
  public static long ceilDiv(long nanos, long binNanos) {
    return -Math.floorDiv(-nanos, binNanos);
  }

  private static long scaled(long mantissa, int exponent) {
    if (exponent >= 0) {
      long factor = POWERS_OF_TEN[exponent];
      long product = mantissa * factor;
      boolean fits = Math.multiplyHigh(mantissa, factor) == 0 && product >= 0;
      return fits ? Math.min(product, TOO_FAR) : TOO_FAR;
    }
    long divisor = POWERS_OF_TEN[-exponent];
    long whole = mantissa / divisor;
    long twiceRest = 2 * (mantissa % divisor);
    return twiceRest > divisor || (twiceRest == divisor && whole % 2 == 1) ? whole + 1 : whole;
  }

  private static long ofUnusualDecimal(String text, int shift) {
    if (text.length() > LONGEST_NUMBER) {
      throw new NumberFormatException("too many digits");
    }
    int mark = Math.max(text.indexOf('e'), text.indexOf('E'));
    if (mark < 0) {
      return rounded(new BigDecimal(text).scaleByPowerOfTen(shift));
    }
    // BigDecimal refuses an exponent beyond an int, which is still a number: tiny or too far.
    BigDecimal mantissa = new BigDecimal(text.substring(0, mark));
    BigInteger bound = BigInteger.valueOf(10L * LONGEST_NUMBER);
    int exponent =
        new BigInteger(text.substring(mark + 1)).min(bound).max(bound.negate()).intValue();
    return rounded(mantissa.scaleByPowerOfTen(exponent + shift));
  }

  private static String plain(long nanos, int scale) {
    return BigDecimal.valueOf(nanos, scale).stripTrailingZeros().toPlainString();
  }

  private static long[] powersOfTen() {
    long[] powers = new long[19];
    powers[0] = 1;
    for (int i = 1; i < powers.length; i++) {
      powers[i] = 10 * powers[i - 1];
    }
    return powers;
  }

  /** The double that is nearest to the time in seconds, as a parser makes of {@link #asSeconds}. */
  public static double toSeconds(long nanos) {
    return Math.abs(nanos) < 1L << 53
        ? (double) nanos / SECOND
        : Double.parseDouble(asSeconds(nanos));
  }
}
