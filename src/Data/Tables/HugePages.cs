using System.Runtime.InteropServices;

namespace CondInf.Data;

/// <summary>
/// Advice to Linux on a stretch of memory. It changes no content, so it is harmless wherever it falls, and if it is
/// refused.
/// </summary>
internal static class HugePages
{
    private const int Use = 14,
        Collapse = 25;

    /// <summary>For pages that have not been touched yet.</summary>
    public static void Prefer(long start, long bytes) => _ = madvise((nint)start, (nuint)bytes, Use);

    /// <summary>Joins small pages that have been.</summary>
    public static void Gather(long start, long bytes) => _ = madvise((nint)start, (nuint)bytes, Collapse);

    [DllImport("libc")]
    private static extern int madvise(nint address, nuint length, int advice);
}
