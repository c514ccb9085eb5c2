using System.Runtime.InteropServices;
using CondInf.Data;

namespace CondInf.Cli;

/// <summary>
/// Touching a small page of memory for the first time can take longer than the arithmetic done on it. Linux can supply
/// huge pages instead, but only where it is asked to and a whole one has been committed, and .NET commits its heap in
/// small steps. A region without collections is committed at once.
/// </summary>
internal static class FreshHeap
{
    private const long SmallObjects = 32 << 20,
        LargeObjects = 160 << 20,
        MinMemory = 2L << 30,
        Advised = 32L << 30,
        Gathered = 64 << 20,
        HugePage = 2 << 20;
    private const int FirstRegion = (32 << 20) - 90_000;

    /// <summary>
    /// Memory is still taken only as it is used, and collections begin again once either amount has been allocated.
    /// </summary>
    public static void Prepare()
    {
        if (
            !OperatingSystem.IsLinux()
            || !Environment.Is64BitProcess
            || GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < MinMemory
        )
            return;

        // The heap's regions follow its first one.
        long start = Marshal.UnsafeAddrOfPinnedArrayElement(new byte[1], 0) & -HugePage;
        HugePages.Prefer(start, Advised);
        GC.TryStartNoGCRegion(SmallObjects + LargeObjects, LargeObjects);

        // Large objects would first fill the region that the runtime began with, which grows in small steps. This takes
        // it up without touching it.
        GC.AllocateUninitializedArray<byte>(FirstRegion);

        // Each region for small objects had its first page touched before the rest was committed.
        for (long offset = 0; offset < Gathered; offset += HugePage)
            HugePages.Gather(start + offset, HugePage);
    }
}
