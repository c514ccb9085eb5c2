using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>A factor with contrasts other than treatment, and the levels that its columns refer to.</summary>
internal sealed record CodedFactor(string Factor, ContrastKind Contrasts, string[] Levels);
