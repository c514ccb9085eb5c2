using System.Text;
using System.Text.Unicode;
using CondInf.Data.Files;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Related;

/// <summary>Reads a Newick tree in any of the encodings that data may have, and compressed or not.</summary>
internal static class TreeFile
{
    private const int MaxBytes = 256 << 20;

    /// <exception cref="DiagnosticException">The file cannot be read, or holds no sound tree.</exception>
    public static TreeNode[] Read(string path)
    {
        string name = DataFile.NameOf(path);
        byte[] bytes = Bytes(path, name);
        var encoding = TextEncodings.ShownBy(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : TextEncodings.Western);
        return NewickParser.Parse(encoding.GetString(bytes), name);
    }

    private static byte[] Bytes(string path, string name)
    {
        try
        {
            using var file = new DataFile();
            using var stream = Gzip.Unwrap(file.Open(path)).Open();
            using var copy = new MemoryStream();
            var block = new byte[1 << 16];
            while (stream.Read(block) is > 0 and var count)
            {
                if (copy.Length + count > MaxBytes)
                    throw DataLimits.TooLarge(
                        $"{name} is larger than the limit of {DataLimits.Megabytes(MaxBytes)} for a tree",
                        "keep one tree in the file, without its annotations"
                    );
                copy.Write(block, 0, count);
            }
            return copy.ToArray();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw TableReader.Unreadable(path, failure);
        }
    }
}
