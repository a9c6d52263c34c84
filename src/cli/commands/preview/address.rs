//! Where the page is served, and how a headset gets there.

use std::error::Error;
use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::ops::RangeInclusive;

use glsl_multiview::{Code, Diagnostic};
use rustls::ServerConfig;
use rustls::pki_types::PrivatePkcs8KeyDer;

use crate::cli::browser::web::Guard;

pub const EVERY_ADDRESS: &str = "0.0.0.0";
const DEFAULT_PORTS: RangeInclusive<u16> = 8642..=8661;

pub fn parse(host: &str) -> Option<IpAddr> {
    if host == "localhost" { Some(Ipv4Addr::LOCALHOST.into()) } else { host.trim_matches(['[', ']']).parse().ok() }
}

pub struct Address {
    pub listener: TcpListener,
    local: SocketAddr,
    /// With `--host`, the addresses that a headset may use. WebXR needs HTTPS on all but `localhost`.
    public: Option<Vec<IpAddr>>,
}

impl Address {
    pub fn bind(host: Option<&str>, port: Option<u16>) -> Result<Self, Diagnostic> {
        let ip = parse(host.unwrap_or("localhost")).ok_or_else(|| {
            Diagnostic::error(Code::Config, format!("--host {} is not an IP address", host.unwrap_or_default()))
                .with_help("give an address of this machine, or --host alone for all of them")
        })?;
        let ports = port.map_or(DEFAULT_PORTS, |port| port..=port);
        let is_taken = |error: &io::Error| error.kind() == io::ErrorKind::AddrInUse;
        let mut attempts = ports.clone().map(|port| TcpListener::bind((ip, port)));
        let bound = attempts.find(|attempt| !attempt.as_ref().is_err_and(is_taken));
        let bound = bound.unwrap_or_else(|| Err(io::ErrorKind::AddrInUse.into()));
        let (local, listener) = bound.and_then(|listener| Ok((listener.local_addr()?, listener))).map_err(|error| {
            let help = if is_taken(&error) { "choose another with --port" } else { "check --host and --port" };
            let message = format!("cannot listen on {}: {}", SocketAddr::new(ip, *ports.start()), error.kind());
            Diagnostic::error(Code::Io, message).with_help(help)
        })?;
        let public = host.map(|_| if ip.is_unspecified() { network_addresses(ip) } else { vec![ip] });
        Ok(Self { listener, local, public })
    }

    pub fn guard(&self) -> Guard {
        match &self.public {
            Some(addresses) => Guard { scheme: "https", names: addresses.iter().map(IpAddr::to_string).collect() },
            None => Guard::loopback(),
        }
    }

    /// A certificate that is made now and never stored.
    pub fn tls_config(&self) -> Option<Result<ServerConfig, Box<dyn Error + Send + Sync>>> {
        let addresses = self.public.as_ref()?.iter().map(IpAddr::to_string);
        Some(self_signed(addresses.chain(["localhost".to_owned(), Ipv4Addr::LOCALHOST.to_string()]).collect()))
    }

    pub fn directions(&self) -> String {
        let port = self.local.port();
        let adb = format!("adb reverse tcp:{port} tcp:{port}");
        let Some(addresses) = &self.public else {
            return format!(
                "  On this computer  http://localhost:{port}/\n  \
                 Quest over USB    {adb}\n                    \
                 then open the same address in the headset's browser\n  \
                 Quest over Wi-Fi  run again with --host\n"
            );
        };
        let url = |&ip| format!("  Quest over Wi-Fi  https://{}/\n", SocketAddr::new(ip, port));
        let mut text: String = addresses.iter().map(url).collect();
        if addresses.is_empty() {
            text += "  Quest over Wi-Fi  this computer has no network address\n";
        }
        if self.local.ip().is_unspecified() || self.local.ip().is_loopback() {
            text += &format!("  On this computer  https://localhost:{port}/\n  Quest over USB    {adb}\n");
        }
        text + "\nThe certificate is self-signed, so the browser warns: choose Advanced, then Proceed.\n\
                Anyone who can reach this address can read the shaders.\n"
    }
}

fn network_addresses(bound: IpAddr) -> Vec<IpAddr> {
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
    let usable = interfaces.iter().filter(|interface| !interface.is_loopback() && !interface.is_link_local());
    usable.map(if_addrs::Interface::ip).filter(|ip| ip.is_ipv4() || bound.is_ipv6()).collect()
}

fn self_signed(names: Vec<String>) -> Result<ServerConfig, Box<dyn Error + Send + Sync>> {
    let made = rcgen::generate_simple_self_signed(names)?;
    let key = PrivatePkcs8KeyDer::from(made.signing_key.serialize_der());
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, which a self-signed preview can do without")]
    let provider = std::sync::Arc::new(rustls::crypto::ring::default_provider());
    let builder = ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions()?;
    Ok(builder.with_no_client_auth().with_single_cert(vec![made.cert.der().clone()], key.into())?)
}
