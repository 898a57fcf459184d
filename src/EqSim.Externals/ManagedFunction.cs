using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using static EqSim.Externals.NativeFunction;

namespace EqSim.Externals;

/// <summary>A public static method that an <c>external "C#"</c> clause names.</summary>
/// <param name="method">The full name of its class, a dot, and its own name.</param>
/// <param name="signature">As for <see cref="NativeFunction"/>.</param>
/// <param name="assemblies">Files that may hold it, besides the assemblies of the process.</param>
/// <param name="invoke">Calls it, and leaves what it writes among the arguments; null to find it by reflection.</param>
public sealed class ManagedFunction(
    string method,
    string signature,
    IReadOnlyList<string> assemblies,
    Func<object?[], object?>? invoke = null
)
{
    public const string Language = "C#";

    private (string Path, string Digest)[]? loaded;

    public string Method { get; } = method;

    public string Signature { get; } = signature;

    public IReadOnlyList<string> Assemblies { get; } = assemblies;

    /// <summary>The type that the method takes or gives for a letter of the signature.</summary>
    public static Type TypeOf(char kind) =>
        char.ToLowerInvariant(kind) switch
        {
            Real => typeof(double),
            Text => typeof(string),
            Truth => typeof(bool),
            NativeFunction.Pointer => typeof(object),
            _ => typeof(int),
        };

    public double Call(ExternalArguments call)
    {
        object?[] arguments = new object?[call.Count];
        for (int position = 0; position < call.Count; position++)
        {
            arguments[position] = call.IsArray(position)
                ? SendArray(call, position)
                : Send(call, position, call.Real(position));
        }

        if (call.Context.Files is { } files && Assemblies.Count > 0 && call.Memory.ReportedMethods.Add(this))
        {
            ReportAssemblies(files);
        }

        invoke ??= Find(call, arguments);
        object? result;
        try
        {
            result = invoke(arguments);
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            Exception cause = failure is TargetInvocationException { InnerException: { } inner } ? inner : failure;
            throw call.Error($"{Method} threw {cause.GetType().Name}: {cause.Message}");
        }

        for (int position = 0; position < call.Count; position++)
        {
            if (char.IsUpper(Signature[position]))
            {
                ReceiveAll(call, position, arguments[position]);
            }
        }

        return Signature[call.Count] == Nothing ? 0 : Receive(call, Signature[call.Count], result);
    }

    private double Receive(ExternalArguments call, char kind, object? value) =>
        char.ToLowerInvariant(kind) switch
        {
            Text => call.Handle(value as string ?? ""),
            NativeFunction.Pointer => value is null
                ? throw call.Error($"The constructor of an external object gave null.")
                : Keep(call, value),
            _ => Convert.ToDouble(value, System.Globalization.CultureInfo.InvariantCulture),
        };

    private double Keep(ExternalArguments call, object constructed)
    {
        call.Memory.ManagedConstructor ??= Method;
        return call.Keep(constructed);
    }

    private void ReportAssemblies(IFileWatch files)
    {
        loaded ??= [.. Assemblies.Where(File.Exists).Select(path => (path, FileDigest.Of(path)))];
        Array.ForEach(loaded, file => files.NoteCode(file.Path, file.Digest));
    }

    private void ReceiveAll(ExternalArguments call, int position, object? value)
    {
        if (!call.IsArray(position))
        {
            call.Set(position, Receive(call, Signature[position], value));
            return;
        }

        double[] elements = call.Array(position).Data;
        for (int index = 0; index < elements.Length; index++)
        {
            elements[index] = Receive(call, Signature[position], ((Array)value!).GetValue(index));
        }
    }

    private object? Send(ExternalArguments call, int position, double value) =>
        char.ToLowerInvariant(Signature[position]) switch
        {
            Real => value,
            Text => call.Context.Strings[value],
            Truth => value != 0,
            NativeFunction.Pointer => call.Context.Objects.Find(value),
            _ => value is >= int.MinValue and <= int.MaxValue
                ? (int)value
                : throw call.Misdeclared(position, "an Integer of 32 bits"),
        };

    private static bool CanReturn(MethodInfo method, char result) =>
        result == Nothing
        || (method.ReturnType != typeof(void) && TypeOf(result).IsAssignableFrom(method.ReturnType))
        || (result == Real && method.ReturnType == typeof(int));

    private Array SendArray(ExternalArguments call, int position)
    {
        double[] elements = call.Array(position).Data;
        int count = elements.Length;
        Array sent = char.ToLowerInvariant(Signature[position]) switch
        {
            Real => new double[count],
            Text => new string[count],
            Truth => new bool[count],
            NativeFunction.Pointer => new object[count],
            _ => new int[count],
        };
        for (int index = 0; index < count; index++)
        {
            sent.SetValue(Send(call, position, elements[index]), index);
        }

        return sent;
    }

#if NET
    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2026",
        Justification = "A trimmed program reports the method as missing; generated code calls it directly."
    )]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Likewise.")]
#endif
    private Func<object?[], object?> Find(ExternalArguments call, object?[] arguments)
    {
        Type[] wanted =
        [
            .. arguments.Select(
                (argument, i) =>
                    argument is Array array ? array.GetType()
                    : char.IsUpper(Signature[i]) ? TypeOf(Signature[i]).MakeByRefType()
                    : TypeOf(Signature[i])
            ),
        ];
        char result = Signature[arguments.Length];
        int dot = Method.LastIndexOf('.');
        string typeName = Method.Substring(0, dot);
        string methodName = Method.Substring(dot + 1);
        string problem = "";
        try
        {
            IEnumerable<Assembly> candidates = Assemblies
                .Where(File.Exists)
                .Select(Assembly.LoadFrom)
                .Concat(AppDomain.CurrentDomain.GetAssemblies());
            foreach (Assembly assembly in candidates)
            {
                MethodInfo? found = assembly
                    .GetType(typeName)
                    ?.GetMethod(methodName, BindingFlags.Public | BindingFlags.Static, null, wanted, null);
                if (found is not null && CanReturn(found, result))
                {
                    return given => found.Invoke(null, given);
                }
            }
        }
        catch (Exception failure)
            when (failure
                    is IOException
                        or BadImageFormatException
                        or TypeLoadException
                        or AmbiguousMatchException
                        or NotSupportedException
            )
        {
            problem = " " + failure.Message;
        }

        throw Place.Error(
            call.Place,
            FunctionCodes.BadExternalCode,
            $"There is no public static method {(result == Nothing ? "" : TypeOf(result).Name + " ")}{Method}({string.Join(", ", wanted.Select(type => type.Name))}).{problem}",
            "Check its name and its types. The annotations Library and LibraryDirectory name its assembly, which a native executable cannot load."
        );
    }
}
