using CondInf.Compiler.Loading;

// Most changes to the compiler change no kernel. The file then keeps its date, and is not compiled again.
string path = args[0],
    source = CompiledPrelude.EmitCSharp();
if (!File.Exists(path) || File.ReadAllText(path) != source)
    File.WriteAllText(path, source);
