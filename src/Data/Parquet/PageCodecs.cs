using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;

namespace CondInf.Data.Parquet;

internal enum PageCodec
{
    None,
    Snappy,
    Gzip,
    Lzo,
    Brotli,
    HadoopLz4,
    Zstandard,
    Lz4,
}

/// <summary>Decompresses pages, and checks their sums.</summary>
internal static class PageCodecs
{
    private static readonly uint[] CrcTable = MakeCrcTable();

    /// <exception cref="NotSupportedException">The codec is LZO, or newer than this reader.</exception>
    public static ReadOnlyMemory<byte> Inflate(PageCodec codec, ReadOnlyMemory<byte> packed, int length)
    {
        if (codec == PageCodec.None)
            return packed;
        if (codec == PageCodec.Lzo || !Enum.IsDefined(codec))
            throw new NotSupportedException(
                codec == PageCodec.Lzo ? "LZO compression" : $"compression number {(int)codec}"
            );
        if (length == 0)
            return ReadOnlyMemory<byte>.Empty;
        var page = new byte[length];
        try
        {
            if (Inflate(codec, packed.Span, page) == length)
                return page;
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // The libraries throw exceptions of many types at damaged input. It is reported below.
        }
        throw new InvalidDataException("a page cannot be decompressed");
    }

    public static uint Crc32(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
            crc = CrcTable[(byte)(crc ^ value)] ^ (crc >> 8);
        return ~crc;
    }

    private static int Inflate(PageCodec codec, ReadOnlySpan<byte> packed, Span<byte> page)
    {
        switch (codec)
        {
            case PageCodec.Snappy:
                return Snappier.Snappy.Decompress(packed, page);
            case PageCodec.Gzip:
                using (var gzip = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress))
                {
                    // Reading on to the end checks the sum.
                    int read = gzip.ReadAtLeast(page, page.Length, throwOnEndOfStream: false);
                    return gzip.ReadByte() < 0 ? read : -1;
                }
            case PageCodec.Brotli:
                return BrotliDecoder.TryDecompress(packed, page, out int written) ? written : -1;
            case PageCodec.Zstandard:
                using (var zstandard = new ZstdSharp.Decompressor())
                    return zstandard.Unwrap(packed, page);
            case PageCodec.HadoopLz4 when TryHadoopFrames(packed, page):
                return page.Length;
            default:
                // Early versions of Arrow wrote bare blocks under Hadoop's number.
                return LZ4Codec.Decode(packed, page);
        }
    }

    /// <summary>Each block follows its two lengths, inflated and packed.</summary>
    private static bool TryHadoopFrames(ReadOnlySpan<byte> packed, Span<byte> page)
    {
        while (packed.Length >= 8)
        {
            int length = BinaryPrimitives.ReadInt32BigEndian(packed);
            int packedLength = BinaryPrimitives.ReadInt32BigEndian(packed[4..]);
            packed = packed[8..];
            if ((uint)length > page.Length || (uint)packedLength > packed.Length)
                return false;
            if (LZ4Codec.Decode(packed[..packedLength], page[..length]) != length)
                return false;
            packed = packed[packedLength..];
            page = page[length..];
        }
        return packed.IsEmpty && page.IsEmpty;
    }

    private static uint[] MakeCrcTable()
    {
        var table = new uint[256];
        for (uint value = 0; value < table.Length; value++)
        {
            uint crc = value;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc & 1) == 1 ? 0xEDB88320 ^ (crc >> 1) : crc >> 1;
            table[value] = crc;
        }
        return table;
    }
}
