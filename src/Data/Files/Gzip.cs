using System.IO.Compression;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Files;

/// <summary>
/// Decompresses gzip as it is read. The framework takes a file that was cut short for a whole one, so a small gzip
/// member of our own is appended: its text comes out at the end only if all before it was complete.
/// </summary>
internal static class Gzip
{
    private static ReadOnlySpan<byte> Seal => "\0end of the data\0"u8;

    public static ByteSource Unwrap(ByteSource source, long maxBytes = DataLimits.MaxStreamBytes) =>
        source.Head(2) is [0x1F, 0x8B]
            ? new ByteSource(source.Name, () => new Unsealed(source, maxBytes), false)
            : source;

    private sealed class Sealed(Stream file) : ForwardStream(file)
    {
        private readonly MemoryStream member = Member();

        public override int Read(Span<byte> buffer)
        {
            int read = Inner.Read(buffer);
            return read > 0 ? read : member.Read(buffer);
        }

        protected override void Dispose(bool disposing)
        {
            member.Dispose();
            base.Dispose(disposing);
        }

        private static MemoryStream Member()
        {
            var member = new MemoryStream();
            using (var gzip = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
                gzip.Write(Seal);
            member.Position = 0;
            return member;
        }
    }

    private sealed class Unsealed(ByteSource source, long maxBytes)
        : ForwardStream(new GZipStream(new Sealed(source.Open()), CompressionMode.Decompress))
    {
        private readonly byte[] block = new byte[1 << 16];
        private int start,
            end;
        private long total;

        /// <summary>Always holds back as many bytes as the seal has.</summary>
        public override int Read(Span<byte> buffer)
        {
            if (end - start <= Seal.Length)
                Refill();
            int count = Math.Min(buffer.Length, end - start - Seal.Length);
            block.AsSpan(start, count).CopyTo(buffer);
            start += count;
            total += count;
            if (total > maxBytes)
                throw DataLimits.TooLarge(
                    $"{source.Name} decompresses to more than the limit of {DataLimits.Megabytes(maxBytes)}",
                    "decompress it first, if it really is a table"
                );
            return count;
        }

        private void Refill()
        {
            block.AsSpan(start..end).CopyTo(block);
            end -= start;
            start = 0;
            try
            {
                end += Inner.ReadAtLeast(block.AsSpan(end), block.Length - end, throwOnEndOfStream: false);
                if (end == block.Length || block.AsSpan(0, end).EndsWith(Seal))
                    return;
            }
            catch (InvalidDataException)
            {
                // Reported below, as a cut file is.
            }
            throw new DiagnosticException(
                DataProblems.Damaged.At(
                    null,
                    $"{source.Name} is a gzip file that is damaged or cut short",
                    "copy or compress it again"
                )
            );
        }
    }
}
