namespace EqSim.Runtime.Tests.ArrayModels;

/// <summary>Explicit equations whose elements read other elements.</summary>
internal static class Stencils
{
    public static ArrayModel Lines(Draw draw)
    {
        int n = draw.Size();
        string Term(string vector) => draw.Smooth(draw.Neighbour(vector));
        string rates = draw.OneOf(
            $"for i in 1:n loop der(x[i]) = {Term("y")} - k[i]*x[i]; end for;",
            $"for i in n:-1:1 loop k[i]*der(x[i]) = {Term("x")} + {Term("y")} - x[i]; end for;",
            $"der(x[1]) = 1 - x[1]; for i in 2:n - 1 loop der(x[i]) = k[i]*(x[i - 1] - 2*x[i] + x[i + 1]) + {Term("y")}; end for; der(x[n]) = -x[n];",
            $"for i in 1:n loop if i == 1 then der(x[i]) = -x[i]; elseif i < n then der(x[i]) = x[i + 1] - y[i - 1]; else der(x[i]) = {Term("y")}; end if; end for;",
            $"for i in 1:2:n loop der(x[i]) = {Term("x")}; end for; for i in 2:2:n loop der(x[i]) = y[i - 1] - x[i]; end for;",
            $"for i in 0:n - 1 loop der(x[n - i]) = y[i + 1] - x[n - i]*i/n; end for;",
            "for i loop der(x[i]) = y[i] - x[i]; end for;"
        );
        string outputs = draw.OneOf(
            $"for i in 1:n loop {draw.Equation("y[i]", $"{Term("x")} + {Term("k")}")} end for;",
            $"for i in 1:n loop y[i] = {draw.Neighbour("x")}; end for;",
            $"for i in 1:n loop y[n + 1 - i] = -{draw.Neighbour("x")}; end for;",
            $"for i in 1:n loop y[mod(i + 2, n) + 1] = soft({draw.Neighbour("x")}, i); end for;",
            $"for i in 1:n loop y[i] = {draw.Neighbour("k")}; end for;"
        );
        return new ArrayModel(
            $"""
            function soft input Real u; input Integer m; output Real v; algorithm v := u/(m + u*u); {draw.Maybe(
                "annotation(Inline = false);"
            )} end soft;
            parameter Integer n = {n};
            parameter Real k[n] = {draw.Positive(n)};
            Real x[n](start = {draw.Positive(n)}, each fixed = true, each unit = "1") "The states";
            Real y[n]{draw.OneOf("", "(each min = -0.2)", "(max = k)", "(each nominal = 10)")};
            equation
              {draw.Shuffled(rates, outputs)}
            """
        );
    }

    public static ArrayModel Slices(Draw draw)
    {
        int n = draw.Size();
        string fluxes = draw.OneOf(
            "q = cat(1, {sin(time)}, k[1:n - 1] .* (x[1:n - 1] - x[2:n]), {0});",
            "q[1] = 1; q[2:end - 1] = x[1:end - 1] - x[2:end]; q[end] = x[end];",
            "q = cat(1, x[n:-1:1], {x[1]});",
            "q[1:2:end] = fill(time, div(n + 2, 2)); q[2:2:end] = x[1:2:n];",
            "[q] = [0.5; x ./ k];",
            "q = if time < 0.4321 then cat(1, {0}, x) else cat(1, sin(x), {1});"
        );
        string rates = draw.OneOf(
            "der(x) = q[1:n] - q[2:n + 1];",
            "k .* der(x) = q[2:end] - x;",
            "der(x[1:3]) = -x[1:3]; der(x[4:n]) = tanh(q[3:n - 1]) - x[4:n] .^ 3;",
            "der(x) = {q[i + 1]*k[n + 1 - i] - 2*x[i] for i in 1:n};"
        );
        return new ArrayModel(
            $$"""
            parameter Integer n = {{n}};
            parameter Real k[n] = {{draw.Positive(n)}};
            Real x[n](start = {{draw.Positive(n)}}, fixed = fill(true, n));
            Real inside[n - 2] = {{draw.OneOf("x[2:n - 1]", "-q[n:-1:3]", "2*x[3:n] .+ 1")}};
            Real picked[3] = x[{2, n, 4}];
            {{draw.Maybe("protected")}} Real q[n + 1];
            equation
              {{draw.Shuffled(fluxes, rates)}}
            """
        );
    }

    public static ArrayModel Grids(Draw draw) => draw.OneOf(Plate, Plate, Block)(draw);

    public static ArrayModel Reductions(Draw draw)
    {
        int n = draw.Size();
        int m = draw.OneOf(2, 6, n);
        string total = draw.OneOf(
            "sum(x)/n",
            "sum(k[i]*x[i]^2 for i in 2:n)/n",
            "k*x/n",
            "sum(x[1:2:n]) - sum(x[2:2:n])",
            "product(1 + 0.1*sin(x[i]) for i in 1:n)",
            "max(x) - min(k .* x)",
            "sum(A)/(m*n) + sum(A[1, :] .* x)/n",
            "sum(A[j, i]*x[i] for i in 1:n, j in 1:m)/(m*n)",
            $"sum({draw.Neighbour("x")} for i in 1:n)/n"
        );
        string rows = draw.OneOf(
            "y = A*x/n;",
            "y = x*transpose(A)/n;",
            "for j in 1:m loop y[j] = sum(A[j, i]*sin(x[i] - s) for i in 1:n)/n; end for;",
            "for j in 1:m loop y[j] = sum(x[1:j])/j; end for;",
            "for j in 1:m loop y[j] = max(A[j, :] .* x); end for;"
        );
        string rates = draw.OneOf(
            "der(x) = fill(sin(s), n) - x;",
            "der(x) = transpose(A)*y/(2*m) - k .* x;",
            "for i in 1:n loop der(x[i]) = sum(sin(x[j] - x[i]) for j in 1:n)/n + 0.1*s; end for;",
            "for i in 1:n loop der(x[i]) = x[i]/sum(x .^ 2) - sum(y)/m; end for;"
        );
        return new ArrayModel(
            $$"""
            parameter Integer n = {{n}}, m = {{m}};
            parameter Real k[n] = {{draw.Positive(n)}};
            parameter Real A[m, n] = {{draw.OneOf(
                "{{sin(j + 2*i) for i in 1:n} for j in 1:m}",
                "fill(0.5, m, n)",
                "{k/j for j in 1:m}"
            )}};
            parameter Real mean = sum(k)/n;
            Real x[n](start = {{draw.Literal(n)}}/mean, each fixed = true), y[m], s;
            equation
              {{draw.Shuffled($"s = {total};", rows, rates)}}
            """
        );
    }

    private static ArrayModel Plate(Draw draw)
    {
        string rates = draw.OneOf(
            """
            for i in 2:n - 1, j in 2:m - 1 loop der(u[i, j]) = u[i - 1, j] + u[i + 1, j] + w[i, j - 1] + u[i, j + 1] - 4*u[i, j]; end for;
              der(u[1, :]) = -u[1, :]; der(u[n, :]) = u[n - 1, :] - u[n, :];
              for i in 2:n - 1 loop der(u[i, 1]) = 0; der(u[i, m]) = w[i, 1] - u[i, m]; end for;
            """,
            "for j in 1:m loop for i in 1:n loop der(u[i, j]) = (if i == 1 or j == m then 1 else w[i - 1, j + 1]) - u[i, j]; end for; end for;",
            "for i in 1:n, j in 1:m loop der(u[i, j]) = u[mod(i, n) + 1, j] - w[i, max(j - 1, 1)]; end for;",
            "for i in 1:n, j in 1:m loop der(u[i, j]) = (if i == j then w[i, j] else 0) - u[i, j]; end for;",
            "for i in 1:n loop der(u[i, :]) = w[n + 1 - i, m:-1:1] - u[i, :]; end for;",
            "der(u) = w - u .* u;"
        );
        string others = draw.OneOf(
            "w = u;",
            "w = -transpose(t);",
            "for i in 1:n, j in 1:m loop w[i, j] = sin(t[j, i] + edge[i])*j/m; end for;",
            "w[:, 1] = edge; w[:, 2:m] = 0.5*u[:, 1:m - 1];",
            "for i in 1:n, j in 1:m loop w[i, j] = if i + j < 6 then u[i, j] else 0.5; end for;"
        );
        return new ArrayModel(
            $$$"""
            parameter Integer n = {{{draw.Between(5, 8)}}}, m = {{{draw.OneOf(3, 6, 7)}}};
            Real u[n, m](start = {{1 + 0.1*i + 0.3*sin(j) for j in 1:m} for i in 1:n}, each fixed = true), w[n, m];
            Real t[m, n] = transpose(u);
            Real edge[n] = {{{draw.OneOf(
                "u[:, m]",
                "{u[i, min(i, m)] for i in 1:n}",
                "{sum(u[i, :])/m for i in 1:n}"
            )}}};
            equation
              {{{draw.Shuffled(rates, others)}}}
            """
        );
    }

    private static ArrayModel Block(Draw draw)
    {
        string inflow = draw.OneOf(
            "u[max(i - 1, 1), j, k] + u[i, min(j + 1, m), k] - u[i, j, mod(k, l) + 1]",
            "(if i > 1 then u[i - 1, j, k] else 1) + (if k < l then u[i, j, k + 1] else face[i, j])",
            "u[n + 1 - i, 1, k]*sin(face[i, j])"
        );
        return new ArrayModel(
            $$"""
            parameter Integer n = {{draw.Between(4, 6)}}, m = {{draw.OneOf(2, 5)}}, l = {{draw.Between(3, 5)}};
            Real u[n, m, l](start = {1 + 0.1*i - 0.07*j + 0.03*k*i for k in 1:l, j in 1:m, i in 1:n}, each fixed = true);
            Real face[n, m] = u[:, :, {{draw.OneOf("1", "end")}}];
            equation
              for {{draw.OneOf("i in 1:n, j in 1:m, k in 1:l", "k in 1:l, i in 1:n, j in 1:m")}} loop
                der(u[i, j, k]) = {{inflow}} - 2*u[i, j, k];
              end for;
            """
        );
    }
}
