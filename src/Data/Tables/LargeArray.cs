using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CondInf.Data;

/// <summary>Allocates the array of a column, for a caller that will write all of it.</summary>
internal static class LargeArray
{
    private const int PageBytes = 1 << 16, FewestBytes = 3 << 20, UseHugePages = 14;

    /// <summary>On Linux it asks for huge pages: touching small ones for the first time takes about as long as parsing the values.</summary>
    public static T[] Of<T>(int length)
        where T : struct
    {
        T[] array = GC.AllocateUninitializedArray<T>(length);
        long bytes = (long)length * Unsafe.SizeOf<T>();
        if (bytes >= FewestBytes && OperatingSystem.IsLinux())
            Advise(Marshal.UnsafeAddrOfPinnedArrayElement(array, 0), bytes);
        return array;
    }

    /// <summary>The advice changes no content, so it is harmless if it is refused or the array moves.</summary>
    private static void Advise(nint start, long bytes) => _ = madvise((start + PageBytes - 1) & -PageBytes, (nuint)(bytes - PageBytes), UseHugePages);

    [DllImport("libc")]
    private static extern int madvise(nint address, nuint length, int advice);
}
