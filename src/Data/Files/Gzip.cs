using System.IO.Compression;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Files;

/// <summary>
/// Decompresses gzip as it is read. The framework takes a file that was cut short for a whole one. It does stop by
/// itself at bytes that follow a complete member, so one is appended: a reader that asks for still more was cut short.
/// </summary>
internal static class Gzip
{
    public static ByteSource Unwrap(ByteSource source, long maxBytes = DataLimits.MaxStreamBytes)
    {
        if (source.Head(2) is not [0x1F, 0x8B])
            return source;
        long paddingStart = StartOfFinalZeros(source);
        return new ByteSource(
            source.Name,
            () => new Inflated(new Terminated(source.Open(), paddingStart), source.Name, maxBytes),
            false
        );
    }

    /// <summary>Tapes and some copying programs fill the last block with zeros.</summary>
    private static long StartOfFinalZeros(ByteSource source)
    {
        using Stream stream = source.Open();
        var block = new byte[1 << 12];
        for (long end = stream.Length; end > 0; end -= block.Length)
        {
            long start = Math.Max(0, end - block.Length);
            Span<byte> bytes = block.AsSpan(0, (int)(end - start));
            stream.Position = start;
            stream.ReadExactly(bytes);
            int last = bytes.LastIndexOfAnyExcept((byte)0);
            if (last >= 0)
                return start + last + 1;
        }
        return 0;
    }

    /// <summary>The file up to its final zeros, then a few of those one by one, then the appended byte.</summary>
    private sealed class Terminated(Stream file, long paddingStart) : ForwardStream(file)
    {
        /// <summary>More than the zeros that a member itself can end in.</summary>
        private const int MaxZeros = 16;

        private long position;
        private bool isTerminated;
        private bool isExhausted;

        /// <summary>The reader took all but the padding, and did not run out.</summary>
        public bool EndedCleanly => position > paddingStart && !isExhausted;

        public override int Read(Span<byte> buffer)
        {
            if (buffer.IsEmpty)
                return 0;
            if (isTerminated)
            {
                isExhausted = true;
                return 0;
            }
            int wanted = (int)Math.Clamp(paddingStart - position, 1, buffer.Length);
            int read = position < paddingStart + MaxZeros ? Inner.Read(buffer[..wanted]) : 0;
            if (read == 0)
            {
                buffer[0] = 0xFF;
                read = 1;
                isTerminated = true;
            }
            position += read;
            return read;
        }
    }

    private sealed class Inflated(Terminated packed, string name, long maxBytes)
        : ForwardStream(new GZipStream(packed, CompressionMode.Decompress))
    {
        private long total;

        public override int Read(Span<byte> buffer)
        {
            int read;
            try
            {
                read = Inner.Read(buffer);
            }
            catch (InvalidDataException)
            {
                throw Damaged();
            }
            if (read == 0 && !buffer.IsEmpty && !packed.EndedCleanly)
                throw Damaged();
            total += read;
            if (total > maxBytes)
                throw DataLimits.TooLarge(
                    $"{name} decompresses to more than the limit of {DataLimits.Megabytes(maxBytes)}",
                    "decompress it first, if it really is a table"
                );
            return read;
        }

        private DiagnosticException Damaged() =>
            new(
                DataProblems.Damaged.At(
                    null,
                    $"{name} is a gzip file that is damaged or cut short",
                    "copy or compress it again"
                )
            );
    }
}
