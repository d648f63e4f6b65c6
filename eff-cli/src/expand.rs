//! `eff expand`.

use std::io::{Write, stdout};
use std::path::Path;

use eff_compiler::backend::{self, Options};
use eff_compiler::limits;
use quote::quote;

use crate::failure::Failure;
use crate::input::{File, Input, Preloaded};

/// Prints a `main` that holds the expansion of `eff! { #use "FILE" }`.
pub fn expand(file: &File, options: Options) -> Result<(), Failure> {
    let (path, file) = (&file.path, Preloaded::new(file)?);
    let input = Input::of(&file)?;
    let name =
        path.to_str().ok_or_else(|| Failure::Usage("`#use` needs a path in UTF-8".to_owned()))?;
    let text = limits::on_large_stack(|| {
        // The macro would turn an error of the back end into tokens.
        backend::compile(&input.program, &input.sources, &[], &options)
            .map_err(|errors| input.refuse(&errors))?;
        let (optimize, splice) = (options.optimize, quote!(#));
        let call = quote!(::eff; #![optimize(#optimize)] #splice use #name);
        let expansion = eff_compiler::expand(call, Path::new(""), &file);
        let main = syn::parse2(quote!(fn main() { let _ = #expansion; }));
        let main =
            main.map_err(|error| Failure::Fault(format!("the expansion is not Rust: {error}")))?;
        Ok::<_, Failure>(prettyplease::unparse(&main))
    })?;
    Ok(stdout().write_all(text.as_bytes())?)
}

/// Prints the optimiser's result in the back end's own language.
pub fn intermediate(input: &Input) -> Result<(), Failure> {
    let text = limits::on_large_stack(|| backend::intermediate(&input.program, &input.sources));
    Ok(stdout().write_all(text.map_err(|errors| input.refuse(&errors))?.as_bytes())?)
}
