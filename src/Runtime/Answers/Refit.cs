using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>Fits a problem by a method. An answer that needs more fits is handed one of these.</summary>
internal delegate Analysis Refit(CompiledModel model, Problem problem, MethodIr method);
