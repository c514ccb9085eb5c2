using System.ComponentModel;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;

namespace CondInf.Model.Built;

/// <summary>For the code that <c>cimc build</c> writes, and for no other.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class BuiltModel
{
    /// <summary>
    /// The key of an assembly's metadata whose value is the format, a space, and the full name of the model's class.
    /// </summary>
    internal const string MetadataKey = "CondInf.BuiltModel";

    /// <summary>The static property of that class that gives the model.</summary>
    internal const string Property = "Compiled";

    /// <summary>Joins a model's description and its code.</summary>
    /// <param name="description">The model as JSON in UTF-8, with the number of its format.</param>
    /// <param name="code">
    /// Each <see cref="Kernel"/> and <see cref="ScaleLaw"/>, in the order of the description's keys.
    /// </param>
    /// <exception cref="DiagnosticException">The description is damaged, or of a later format.</exception>
    public static MixedModel Load(ReadOnlySpan<byte> description, params object[] code)
    {
        var (ir, text, warnings, keys) = Description.Read(description);
        return new MixedModel(Join(ir, [.. keys], code) with { Warnings = warnings }, text);
    }

    /// <param name="code">A kernel or a scale law for each key.</param>
    internal static CompiledModel Join(ModelIr ir, string[] keys, object[] code)
    {
        Dictionary<string, Kernel> kernels = [];
        Dictionary<string, ScaleLaw> laws = [];
        for (int i = 0; i < keys.Length; i++)
        {
            if (code[i] is Kernel kernel)
                kernels[keys[i]] = kernel;
            else
                laws[keys[i]] = (ScaleLaw)code[i];
        }
        return new CompiledModel(ir, kernels, laws);
    }
}
