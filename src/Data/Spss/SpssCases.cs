using System.Buffers.Binary;
using System.IO.Compression;
using CondInf.Data.Files;

namespace CondInf.Data.Spss;

/// <summary>Gives the cases of a .sav file as they would stand without compression.</summary>
internal sealed class SpssCases
{
    private const byte Padding = 0,
        EndOfData = 252,
        Literal = 253,
        Spaces = 254,
        SystemMissing = 255;

    /// <summary>SPSS itself writes blocks of 4 MB.</summary>
    private const int MaxBlockBytes = 1 << 26;

    private readonly ByteReader reader;
    private readonly SpssDictionary dictionary;
    private readonly Queue<(long Start, int Length, int PackedLength)> blocks = [];
    private readonly byte[] commands = new byte[8];
    private int nextCommand = 8;
    private ReadOnlyMemory<byte> block;

    public SpssCases(ByteReader reader, SpssDictionary dictionary)
    {
        this.reader = reader;
        this.dictionary = dictionary;
        reader.Seek(dictionary.DataStart);
        if (dictionary.Compression == SpssCompression.Zlib)
            ReadBlockIndex();
    }

    private bool IsAtEnd =>
        dictionary.Compression == SpssCompression.Zlib ? block.IsEmpty && blocks.Count == 0 : reader.Remaining == 0;

    /// <summary>False if the data ends before the case; an error if it ends within it.</summary>
    public bool TryRead(Span<byte> values)
    {
        if (dictionary.Compression == SpssCompression.None)
        {
            if (IsAtEnd)
                return false;
            reader.Fill(values);
            return true;
        }
        for (int at = 0; at < values.Length; at += 8)
        {
            Span<byte> slot = values.Slice(at, 8);
            byte command = NextCommand();
            switch (command)
            {
                case EndOfData:
                    return at == 0 ? false : throw reader.CutShort();
                case Literal:
                    Fill(slot);
                    break;
                case Spaces:
                    slot.Fill((byte)' ');
                    break;
                default:
                    double value = command == SystemMissing ? dictionary.SystemMissing : command - dictionary.Bias;
                    BinaryPrimitives.WriteDoubleLittleEndian(slot, value);
                    if (reader.IsBigEndian)
                        slot.Reverse();
                    break;
            }
        }
        return true;
    }

    /// <summary>Commands come eight at a time, before the literal values that they call for.</summary>
    private byte NextCommand()
    {
        while (true)
        {
            if (nextCommand == commands.Length)
            {
                if (IsAtEnd)
                    return EndOfData;
                Fill(commands);
                nextCommand = 0;
            }
            byte command = commands[nextCommand];
            nextCommand++;
            if (command != Padding)
                return command;
        }
    }

    private void Fill(Span<byte> bytes)
    {
        if (dictionary.Compression != SpssCompression.Zlib)
        {
            reader.Fill(bytes);
            return;
        }
        while (!bytes.IsEmpty)
        {
            if (block.IsEmpty)
                block = NextBlock();
            int count = Math.Min(bytes.Length, block.Length);
            block.Span[..count].CopyTo(bytes);
            block = block[count..];
            bytes = bytes[count..];
        }
    }

    /// <summary>The list of compressed blocks stands at the end of the file.</summary>
    private void ReadBlockIndex()
    {
        reader.Skip(8);
        reader.Seek(reader.Int64());
        reader.Skip(20);
        long total = 0;
        for (int left = reader.Count(reader.Int32(), 24); left > 0; left--)
        {
            reader.Skip(8);
            long start = reader.Int64();
            int length = reader.Int32();
            if (length is < 0 or > MaxBlockBytes)
                throw reader.Damaged("a block's size is out of range");
            blocks.Enqueue((start, length, reader.Int32()));
            total += length;
        }
        if (total > DataLimits.MaxStreamBytes)
            throw DataLimits.TooLarge(
                $"{reader.File} decompresses to more than the limit of {DataLimits.Megabytes(DataLimits.MaxStreamBytes)}",
                "save it as .sav, not .zsav"
            );
    }

    private byte[] NextBlock()
    {
        if (!blocks.TryDequeue(out (long Start, int Length, int PackedLength) next))
            throw reader.CutShort();
        reader.Seek(next.Start);
        using var zlib = new ZLibStream(new MemoryStream(reader.Bytes(next.PackedLength)), CompressionMode.Decompress);
        var bytes = new byte[next.Length];
        try
        {
            // Reading on to the end checks the sum.
            if (zlib.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length && zlib.ReadByte() < 0)
                return bytes;
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException)
        {
            // Reported below, as a block of the wrong length is.
        }
        throw reader.Damaged("a block cannot be decompressed");
    }
}
