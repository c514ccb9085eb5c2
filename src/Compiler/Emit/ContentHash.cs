using System.Globalization;
using System.Text;

namespace CondInf.Compiler.Emit;

/// <summary>
/// FNV-1a with 128 bits. It guards against accidents, not attackers, and unlike SHA-256 it needs no native library,
/// whose loading would be a large part of a short run.
/// </summary>
internal static class ContentHash
{
    public const int Length = 32;

    public static string Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    public static string Of(ReadOnlySpan<byte> bytes)
    {
        ulong high = 0x6C62272E07BB0142,
            low = 0x62B821756295C58D;
        foreach (byte next in bytes)
        {
            // The prime is 2^88 + 0x13B.
            low ^= next;
            ulong carry = (((low >> 32) * 0x13B) + (((low & uint.MaxValue) * 0x13B) >> 32)) >> 32;
            high = (high * 0x13B) + (low << 24) + carry;
            low *= 0x13B;
        }
        return high.ToString("x16", CultureInfo.InvariantCulture) + low.ToString("x16", CultureInfo.InvariantCulture);
    }
}
