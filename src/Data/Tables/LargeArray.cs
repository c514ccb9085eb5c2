using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CondInf.Data;

/// <summary>Allocates the array of a column, for a caller that will write all of it.</summary>
internal static class LargeArray
{
    private const int PageBytes = 1 << 16,
        MinBytes = 3 << 20;

    /// <summary>
    /// On Linux it asks for huge pages: touching small ones for the first time takes about as long as parsing the
    /// values.
    /// </summary>
    public static T[] Of<T>(int length)
        where T : struct
    {
        T[] array = GC.AllocateUninitializedArray<T>(length);
        long bytes = (long)length * Unsafe.SizeOf<T>();
        if (bytes >= MinBytes && OperatingSystem.IsLinux())
            HugePages.Prefer(
                (Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) + PageBytes - 1) & -PageBytes,
                bytes - PageBytes
            );
        return array;
    }
}
