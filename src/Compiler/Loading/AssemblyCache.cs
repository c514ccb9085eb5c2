using System.Text;
using CondInf.Compiler.Emit;
using CondInf.Model;

namespace CondInf.Compiler.Loading;

/// <summary>
/// Compiled assemblies on disk. An entry is a checksum, the whole identity of its code, and the assembly. Whatever is
/// missing, damaged or not ours counts as a miss, and a failure to write is ignored: the cache only ever saves time.
/// </summary>
/// <param name="directory">Null for no cache.</param>
internal sealed class AssemblyCache(string? directory)
{
    private const int LargestEntry = 16 << 20;

    public static AssemblyCache ForUser() => new(UserFolder());

    public static string? UserFolder() =>
        Variable("CIMC_CACHE") ?? (UserCaches() is { } caches ? Path.Combine(caches, "cimc") : null);

    public byte[]? Read(string identity)
    {
        if (directory is null)
            return null;
        try
        {
            var file = new FileInfo(PathOf(identity));
            if (!file.Exists || file.Length is <= ContentHash.Length or > LargestEntry)
                return null;
            ReadOnlySpan<byte> entry = File.ReadAllBytes(file.FullName);
            byte[] label = Label(identity);
            bool isSound =
                entry.Length > ContentHash.Length
                && entry[ContentHash.Length..].StartsWith(label)
                && entry.StartsWith(Checksum(entry[ContentHash.Length..]));
            return isSound ? entry[(ContentHash.Length + label.Length)..].ToArray() : null;
        }
        catch (Exception failure) when (IsFileTrouble(failure))
        {
            return null;
        }
    }

    public void Write(string identity, byte[] assembly)
    {
        if (directory is null)
            return;
        byte[] body = [.. Label(identity), .. assembly];
        try
        {
            WholeFile.Write(PathOf(identity), [.. Checksum(body), .. body]);
        }
        catch (Exception failure) when (failure is DiagnosticException || IsFileTrouble(failure))
        {
            // The next run compiles again.
        }
    }

    private string PathOf(string identity) => Path.Combine(directory!, ContentHash.Of(identity) + ".kernel");

    private static byte[] Label(string identity) => Encoding.UTF8.GetBytes($"{identity.Length}\n{identity}");

    private static byte[] Checksum(ReadOnlySpan<byte> body) => Encoding.UTF8.GetBytes(ContentHash.Of(body));

    private static bool IsFileTrouble(Exception failure) =>
        failure is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException;

    private static string? UserCaches() =>
        OperatingSystem.IsWindows()
            ? Variable("LOCALAPPDATA")
            : Variable("XDG_CACHE_HOME")
                ?? (
                    Variable("HOME") is { } home
                        ? Path.Combine(home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache")
                        : null
                );

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
