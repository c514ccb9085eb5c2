using System.Reflection;
using CondInf.Model.Built;

namespace CondInf.Compiler.Building;

/// <summary>What <c>cimc build</c> writes.</summary>
/// <param name="Name">Of the assembly and of both files.</param>
/// <param name="Class">The full name of the entry point.</param>
internal sealed record BuiltFiles(string Name, string Class, string Source, byte[] Image);

/// <summary>From a compiled model to an assembly that needs neither ANTLR nor Roslyn.</summary>
internal static class ModelBuilder
{
    /// <param name="model">What <paramref name="source"/> compiled to.</param>
    /// <param name="columns">The names of the columns that it reads.</param>
    /// <param name="library">The assembly <c>CondInf</c>, which lies downstream of the compiler.</param>
    public static BuiltFiles Build(
        string name,
        CheckedModel source,
        MixedModel model,
        IEnumerable<string> columns,
        Assembly library
    )
    {
        var file = Identifiers.FileName(name);
        var type = EntryEmitter.ClassName(name);
        var ir = model.Compiled.Ir;
        var description = new Description(ir, model.Text, model.Warnings, [.. source.Units.Select(unit => unit.Key)]);
        string code = EntryEmitter.Emit(type, EntryColumn.Of(ir, columns), description, source.Units);
        return new BuiltFiles(
            file,
            EntryEmitter.FullName(type),
            code,
            LinkableAssembly.Compile(file, code, [typeof(MixedModel).Assembly, library])
        );
    }
}
