using System.Globalization;
using System.Reflection;
using CondInf.Model.Built;
using CondInf.Model.Diagnostics;

namespace CondInf.Cli;

/// <summary>
/// Loads what <c>cimc build</c> wrote. No code of an assembly runs unless its metadata says that it is a built model
/// that this version can use.
/// </summary>
internal static class BuiltAssembly
{
    public static bool IsNamedBy(string path) => path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase);

    /// <exception cref="DiagnosticException">The file is no built model, or one of a later version.</exception>
    public static MixedModel Load(string path)
    {
        string what = $"`{path}`";
        try
        {
            var assembly = Assembly.Load(File.ReadAllBytes(path));
            string type = EntryClass(assembly, what);
            var getter = assembly
                .GetType(type)
                ?.GetProperty(BuiltModel.Property, BindingFlags.Public | BindingFlags.Static)
                ?.GetMethod;
            var model =
                getter?.Invoke(null, BindingFlags.DoNotWrapExceptions, null, null, null) as MixedModel
                ?? throw NotBuilt(what, "its model's class is missing");
            var ir = model.Compiled.Ir.WithRelations((_, relation) => relation with { Origin = path });
            return new MixedModel(model.Compiled with { Ir = ir }, model.Text);
        }
        catch (Exception failure)
            when (failure
                    is IOException
                        or UnauthorizedAccessException
                        or BadImageFormatException
                        or TypeLoadException
                        or MissingMemberException
            )
        {
            throw NotBuilt(
                what,
                failure switch
                {
                    _ when !File.Exists(path) => Directory.Exists(path) ? "it is a folder" : "there is no such file",
                    BadImageFormatException => "it is not a .NET assembly, or is cut short",
                    UnauthorizedAccessException => "there is no permission to read it",
                    _ => "it cannot be loaded",
                }
            );
        }
    }

    private static string EntryClass(Assembly assembly, string what)
    {
        string?[] marks =
        [
            .. assembly
                .GetCustomAttributes<AssemblyMetadataAttribute>()
                .Where(metadata => metadata.Key == BuiltModel.MetadataKey)
                .Select(metadata => metadata.Value),
        ];
        if (
            marks is not [{ } mark]
            || mark.Split(' ') is not [var number, .. var rest]
            || !int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int format)
        )
            throw NotBuilt(what, marks.Length > 1 ? "it holds several models" : "`cimc build` did not write it");
        if (format > Description.Format)
            throw new DiagnosticException(BuildProblems.NewerFormat(what, format, Description.Format));

        var ours = typeof(MixedModel).Assembly.GetName();
        if (
            Array.Find(assembly.GetReferencedAssemblies(), used => used.Name == ours.Name)?.Version is { } needed
            && needed > ours.Version
        )
            throw new DiagnosticException(
                BuildProblems.Newer(what, $"CondInf {needed.ToString(3)}", ours.Version!.ToString(3))
            );
        return rest is [{ Length: > 0 } type] ? type : throw NotBuilt(what, "its model's class is missing");
    }

    private static DiagnosticException NotBuilt(string what, string cause) => new(BuildProblems.NotBuilt(what, cause));
}
